import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_NOTIFICATION: {
    summary: "Show the application's notifications in the browser. Needs SECURE_CONNECTION or a trusted proxy.",
    kind: kinds.boolean,
    fallback: "0",
  },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "notifications",
  settings,
  isOn: ({ WEB_NOTIFICATION }) => WEB_NOTIFICATION,
  flag: "notificationSupport",
};
