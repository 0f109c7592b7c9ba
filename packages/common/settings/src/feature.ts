import type { SettingsTable, ValuesOf } from "./setting.ts";
import { guiSettings, type Settings } from "./tables/index.ts";

/** The values that a feature with this table sees. */
export type SettingsWith<Table extends SettingsTable> = Settings & ValuesOf<Table>;

/** What the supervisor, the web server and the manual all know of an optional feature. */
export interface Feature<Values = Settings> {
  /** As the log and the manual call it. */
  name: string;
  settings: SettingsTable;
  isOn(settings: Values): boolean;
  /** The key in webdata.json that tells the page whether it is on. */
  flag?: string;
  /** Without this, the page of a guest is told that the feature is off. */
  isForGuests?: boolean;
}

/** The desktop's settings together with those of these features. */
export function settingsOf(features: Feature[]): typeof guiSettings {
  return Object.assign({}, guiSettings, ...features.map(({ settings }) => settings));
}

/** What webdata.json says about these features. */
export function flagsOf(features: Feature[], settings: Settings): Record<string, boolean> {
  return Object.fromEntries(features.flatMap(({ flag, isOn }) => (flag ? [[flag, isOn(settings)]] : [])));
}
