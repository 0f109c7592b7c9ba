import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_POINTER_LOCK: {
    summary: "Offer a control that captures the pointer, for games and 3D views.",
    kind: kinds.boolean,
    fallback: "1",
  },
} satisfies SettingsTable;

export const feature: Feature<SettingsWith<typeof settings>> = {
  name: "pointer lock",
  settings,
  isOn: ({ WEB_POINTER_LOCK }) => WEB_POINTER_LOCK,
  isForGuests: true,
};
