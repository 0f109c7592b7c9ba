import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_ENCODER: {
    summary: "Make the browser's pictures with our own encoder, for smooth scrolling. Without it, all goes by VNC.",
    kind: kinds.boolean,
    fallback: "1",
  },
  WEB_VIDEO: {
    summary: "Let that encoder send a film as video, where the link is too slow for JPEG.",
    kind: kinds.boolean,
    fallback: "1",
  },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "picture encoder",
  settings,
  isOn: ({ WEB_ENCODER }) => WEB_ENCODER,
  isForGuests: true,
};
