import type { Command } from "commander";
import { diagnose } from "../doctor.ts";
import { ExitCode } from "../exit-code.ts";
import { table } from "./display.ts";
import { subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

export function addDoctor(program: Command): void {
  subcommand(program, "doctor", "say what is wrong with the engine or the host", ["doctor"]).action(
    async ({ json }) => {
      const findings = await diagnose();
      const rows = findings.flatMap(({ status, name, detail, fix }) => [
        [status, name, detail],
        ...(fix ? [["", "", fix]] : []),
      ]);
      printResult(json, { findings }, table(rows));
      if (findings.some(({ status }) => status === "problem")) process.exitCode = ExitCode.failed;
    },
  );
}
