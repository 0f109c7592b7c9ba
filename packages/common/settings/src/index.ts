import { readSettings } from "./read.ts";
import type { Environment, ValuesOf } from "./setting.ts";
import { access } from "./tables/access.ts";
import { automation } from "./tables/automation.ts";
import { base, packaging } from "./tables/base.ts";
import { compat } from "./tables/compat.ts";
import { desktop } from "./tables/desktop.ts";
import { features } from "./tables/features.ts";
import { page } from "./tables/page.ts";

export * as kinds from "./kinds.ts";
export { closestName, findNearMisses } from "./near-misses.ts";
export { meaningOf } from "./read.ts";
export type { Environment, Kind, Setting, SettingsTable, ValuesOf } from "./setting.ts";
export { readSettings };

export const headlessSettings = { ...base, ...packaging, ...compat };
export const guiSettings = { ...headlessSettings, ...desktop, ...access, ...page, ...features, ...automation };

export type HeadlessSettings = ValuesOf<typeof headlessSettings>;
export type Settings = ValuesOf<typeof guiSettings>;

/** For services and commands. Whatever was wrong with the values has been reported at start. */
export function loadSettings(environment: Environment = process.env): Settings {
  return readSettings(guiSettings, environment).values;
}

export const canSleep = (settings: Settings): boolean => settings.APP_START_ON_CONNECT || settings.APP_IDLE_STOP > 0;
