import type { SettingsTable } from "../setting.ts";

export const page = {} satisfies SettingsTable;
