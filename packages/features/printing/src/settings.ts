import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_PRINT: {
    summary: "Give the application a printer whose jobs arrive in the browser as PDF files.",
    kind: kinds.boolean,
    fallback: "0",
  },
  WEB_PRINT_PAPER: { summary: "The printer's default paper.", kind: kinds.oneOf("a4", "letter"), fallback: "a4" },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = { name: "printing", settings, isOn: ({ WEB_PRINT }) => WEB_PRINT };
