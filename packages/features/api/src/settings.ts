import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

const settings = {
  WEB_API: {
    summary: "Serve the automation API, and MCP for agents. Needs login or `WEB_API_TOKEN`.",
    kind: kinds.boolean,
    fallback: "0",
    strict: true,
  },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "API",
  settings,
  isOn: ({ WEB_API }) => WEB_API,
};
