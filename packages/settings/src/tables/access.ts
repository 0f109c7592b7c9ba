import type { SettingsTable } from "../setting.ts";

export const access = {} satisfies SettingsTable;
