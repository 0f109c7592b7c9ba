import { variableOf } from "@baseimage-gui/gateway/options";
import type { Command } from "commander";

type Table = Record<string, { summary: string; fallback: string }>;

export function withTable(command: Command, table: Table): Command {
  for (const [name, { summary, fallback }] of Object.entries(table)) {
    command.option(`--${name} <value>`, fallback ? `${summary} (default: ${fallback})` : summary);
  }
  return command.addHelpText(
    "after",
    `\nEach option with a <value> is also a variable, such as ${variableOf("name")}.`,
  );
}

/** The text of each flag, by its name with hyphens. */
export const flagsIn =
  (options: object) =>
  (name: string): string | undefined =>
    (options as Record<string, string>)[name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())];
