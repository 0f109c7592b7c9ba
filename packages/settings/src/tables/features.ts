import type { SettingsTable } from "../setting.ts";

export const features = {} satisfies SettingsTable;
