import { boolean, integer, matching, optional } from "../kinds.ts";
import { whenGiven } from "../protection.ts";
import { fileWith } from "../secret-file.ts";
import type { SettingsTable } from "../setting.ts";

export const automation = {
  WEB_API_TOKEN: {
    summary: "The bearer token for the API, `/metadata` and `/metrics`.",
    kind: optional(matching(/^[!-~]{1,512}$/, "up to 512 ASCII characters, with no space")),
    fallback: "",
    protects: whenGiven,
    strict: true,
    secret: true,
  },
  WEB_API_TOKEN_FILE: fileWith("WEB_API_TOKEN"),
  APP_START_ON_CONNECT: { summary: "Start the application with its first viewer.", kind: boolean, fallback: "0" },
  APP_IDLE_STOP: {
    summary: "Stop the application after so many seconds without a viewer, until the next one; 0 for never.",
    kind: integer(0, 2_000_000),
    fallback: "0",
  },
} satisfies SettingsTable;
