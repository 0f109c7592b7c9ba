import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_TERMINAL: { summary: "A shell in the page, as the application's user.", kind: kinds.boolean, fallback: "0" },
  WEB_TERMINAL_SHELL_PATH: { summary: "The terminal's shell.", kind: kinds.word, fallback: "/bin/sh" },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "terminal",
  settings,
  isOn: ({ WEB_TERMINAL }) => WEB_TERMINAL,
  flag: "terminal",
};
