import type { ValuesOf } from "../setting.ts";
import { access } from "./access.ts";
import { automation } from "./automation.ts";
import { base, packaging } from "./base.ts";
import { compat } from "./compat.ts";
import { desktop } from "./desktop.ts";
import { page } from "./page.ts";

export const headlessSettings = { ...base, ...packaging, ...compat };
/** Each feature brings more of its own. */
export const guiSettings = { ...headlessSettings, ...desktop, ...access, ...page, ...automation };

export type HeadlessSettings = ValuesOf<typeof headlessSettings>;
export type Settings = ValuesOf<typeof guiSettings>;
