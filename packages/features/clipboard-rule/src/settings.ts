import { type Feature, kinds, type SettingsTable, type SettingsWith } from "@baseimage-gui/settings";

/** For each rule, the ways that it closes: into the container, and out of it. */
export const CLOSED_WAYS = { both: [], in: ["out"], out: ["in"], none: ["in", "out"] } as const;
export type Rule = keyof typeof CLOSED_WAYS;

const settings = {
  CLIPBOARD_DIRECTION: {
    summary: "Which way the clipboard may travel, for every viewer and the API. `in` is into the container.",
    kind: kinds.oneOf("both", "in", "out", "none"),
    fallback: "both",
    protects: (rule) => rule !== "both",
    strict: true,
  },
} satisfies SettingsTable;

export type Values = SettingsWith<typeof settings>;

export const feature: Feature<Values> = {
  name: "clipboard rule",
  settings,
  isOn: ({ CLIPBOARD_DIRECTION }) => CLIPBOARD_DIRECTION !== "both",
};
