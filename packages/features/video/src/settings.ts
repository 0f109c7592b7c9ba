import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_VIDEO: {
    summary: "Send the part of the screen that moves like a film to the browser as video.",
    kind: kinds.boolean,
    fallback: "1",
  },
} satisfies SettingsTable;

export const feature: Feature<SettingsWith<typeof settings>> = {
  name: "video",
  settings,
  isOn: ({ WEB_VIDEO }) => WEB_VIDEO,
  isForGuests: true,
};
