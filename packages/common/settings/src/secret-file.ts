import { absolutePath, optional } from "./kinds.ts";
import { whenGiven } from "./protection.ts";
import type { Setting } from "./setting.ts";

/** The setting that names a file with this secret setting's value. */
export const fileVariableOf = (name: string): string => `${name}_FILE`;

/** Declares that setting. Each secret one has it. */
export const fileWith = (name: string): Setting<string | null> => ({
  summary: `A file whose first line is \`${name}\`. Spaces around it are ignored.`,
  kind: optional(absolutePath),
  fallback: "",
  protects: whenGiven,
  strict: true,
});
