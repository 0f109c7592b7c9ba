import { type Feature, kinds, type SettingsTable, type SettingsWith, whenOff } from "@baseimage-gui/settings";

export const settings = {
  WEB_OPEN_LINKS: {
    summary: "Where the image has no browser, offer the links that the application opens to the viewer.",
    kind: kinds.boolean,
    fallback: "1",
    protects: whenOff,
    strict: true,
  },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "links",
  settings,
  isOn: ({ WEB_OPEN_LINKS }) => WEB_OPEN_LINKS,
  flag: "openLinks",
};
