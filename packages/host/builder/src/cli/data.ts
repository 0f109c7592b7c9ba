import { join } from "node:path";
import type { Command } from "commander";
import { copyData } from "../data/copy.ts";
import { findData, listData, removeData } from "../data/volumes.ts";
import { provideEngine } from "../engine/choose.ts";
import type { Engine } from "../engine/connect.ts";
import { checkVacant } from "../scaffold/folder.ts";
import { confirm } from "./confirm.ts";
import { createProgress, harmless, table } from "./display.ts";
import { type CommonOptions, subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

const WHICH = 'the folder or image that was run, or a name from "data ls"';

export function addData(program: Command, signal: AbortSignal): void {
  const data = program.command("data").description('list, copy out or remove the files that "run" and "mcp" keep');
  const openEngine = (): Promise<Engine> => provideEngine(createProgress(false), signal);

  subcommand(data, "ls", "list the applications whose files are kept", ["data ls"]).action(
    async ({ json }: CommonOptions) => {
      const all = await listData(await openEngine());
      const rows = all.map(({ name, source, volumes }) =>
        [name, source, Object.values(volumes).join(" ")].map(harmless),
      );
      printResult(
        json,
        all,
        all.length > 0 ? table([["NAME", "APPLICATION", "VOLUMES"], ...rows]) : "Nothing is kept.",
      );
    },
  );

  subcommand(data, "copy", "copy an application's files into a folder", ["data copy ./mousepad ./my-files"])
    .argument("<application>", WHICH)
    .argument("<folder>", "a new or empty folder")
    .action(async (application: string, folder: string, { json }: CommonOptions) => {
      checkVacant(folder, "Name another.");
      const engine = await openEngine();
      const found = await findData(engine, application);
      await copyData(engine, found, folder, signal);
      const lines = Object.keys(found.volumes).map((path) => `Copied ${path} to ${join(folder, path)}.`);
      printResult(json, { ...found, folder }, lines.map(harmless).join("\n"));
    });

  subcommand(data, "rm", "delete an application's files for good", ["data rm ./mousepad"])
    .argument("<application>", WHICH)
    .option("-y, --yes", "do not ask on a terminal")
    .action(async (application: string, { json, yes }: CommonOptions & { yes?: boolean }) => {
      const engine = await openEngine();
      const found = await findData(engine, application);
      const question = harmless(`Delete all files that are kept for ${found.source} for good?`);
      if (!yes && process.stdin.isTTY && !(await confirm(question, signal)))
        return printResult(json, { removed: null }, "Nothing was removed.");
      await removeData(engine, found);
      printResult(
        json,
        { removed: found },
        harmless(`Removed ${found.name}, the files that were kept for ${found.source}.`),
      );
    });
}
