import { readSettings } from "./read.ts";
import type { Environment } from "./setting.ts";
import { guiSettings, type Settings } from "./tables/index.ts";

export { type Feature, flagsOf, type SettingsWith, settingsOf } from "./feature.ts";
export * as kinds from "./kinds.ts";
export { closestName, findNearMisses, settingMeantBy } from "./near-misses.ts";
export { whenGiven, whenOff } from "./protection.ts";
export { meaningOf } from "./read.ts";
export { fileVariableOf } from "./secret-file.ts";
export type { Environment, Kind, Setting, SettingsTable, ValuesOf } from "./setting.ts";
export { type HeadlessSettings, headlessSettings } from "./tables/index.ts";
export { type ClipboardDirection, type ClipboardWay, MOST_SCALE, startingScale } from "./tables/page.ts";
export { guiSettings, readSettings, type Settings };

/** For services and commands. Whatever was wrong with the values has been reported at start. */
export function loadSettings(environment: Environment = process.env, table = guiSettings): Settings {
  return readSettings(table, environment).values;
}

export const canSleep = (settings: Settings): boolean => settings.APP_START_ON_CONNECT || settings.APP_IDLE_STOP > 0;

export const hasLogin = (settings: Settings): boolean =>
  settings.WEB_AUTHENTICATION || settings.WEB_AUTHENTICATION_PROXY_HEADER !== null;
