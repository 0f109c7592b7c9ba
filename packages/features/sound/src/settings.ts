import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_AUDIO: { summary: "Play the application's sound in the browser.", kind: kinds.boolean, fallback: "0" },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "sound",
  settings,
  isOn: ({ WEB_AUDIO }) => WEB_AUDIO,
  flag: "audioSupport",
  isForGuests: true,
};
