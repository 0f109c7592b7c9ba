import { integer, optional } from "../kinds.ts";
import type { SettingsTable } from "../setting.ts";

const milliseconds = optional(integer(0, 86_400_000));

export const compat = {
  S6_KILL_GRACETIME: {
    summary: "Stands in for `SERVICES_GRACETIME`, unless that is set.",
    kind: milliseconds,
    fallback: "",
  },
  S6_KILL_FINISH_MAXTIME: {
    summary: "Milliseconds that each finish script may take.",
    kind: milliseconds,
    fallback: "",
  },
} satisfies SettingsTable;
