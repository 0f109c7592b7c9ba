import type { Command } from "commander";
import { distributions } from "../distributions.ts";
import { table } from "./display.ts";
import { subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

export function addDistributions(program: Command): void {
  subcommand(program, "distributions", "list what build can build", ["distributions --json"]).action(({ json }) => {
    const rows = distributions.map(({ name, image, suite }) => [name, image, suite ? "yes" : "no"]);
    printResult(json, { distributions }, table([["NAME", "FROM", "OFFLINE"], ...rows]));
  });
}
