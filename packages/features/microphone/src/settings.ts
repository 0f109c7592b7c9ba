import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_MICROPHONE: {
    summary: "Let a viewer give the application the browser's microphone. It needs `WEB_AUDIO`.",
    kind: kinds.boolean,
    fallback: "0",
  },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings> & { WEB_AUDIO: boolean };

export const feature: Feature<Values> = {
  name: "microphone",
  settings,
  isOn: ({ WEB_MICROPHONE, WEB_AUDIO }) => WEB_MICROPHONE && WEB_AUDIO,
};
