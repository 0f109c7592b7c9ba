import { isAbsolute } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { findDistribution } from "../distributions.ts";
import { filesOf } from "../scaffold/files.ts";
import { checkVacant, writeFolder } from "../scaffold/folder.ts";
import { shellWord } from "../shell-word.ts";
import { decide, guess } from "../survey/application.ts";
import { look } from "../survey/look.ts";
import { createProgress, harmless } from "./display.ts";
import { type CommonOptions, subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

interface Options extends CommonOptions {
  distribution: string;
  base?: string;
  entry?: string;
  guess?: boolean;
  command?: string;
  name?: string;
  folder?: string;
}

function packageName(text: string): string {
  const name = text.toLowerCase();
  if (/^[a-z0-9][a-z0-9+._-]{0,99}$/.test(name)) return name;
  throw new InvalidArgumentError("A package's name has up to 100 letters, digits and + . _ -");
}

function oneLine(text: string): string {
  if (/^\P{Cc}{1,1000}$/u.test(text.trim())) return text.trim();
  throw new InvalidArgumentError("Give one line of up to 1000 characters.");
}

function imageName(text: string): string {
  if (/^\w[\w./:@-]{0,500}$/.test(text)) return text;
  throw new InvalidArgumentError("Give an image's name, such as my-base:1.");
}

export function addNew(program: Command, signal: AbortSignal): void {
  subcommand(program, "new", "write a packager's folder for a distribution's package", [
    "new mousepad",
    "new x11-apps --command xclock --name Clock --distribution debian-12",
  ])
    .argument("<package>", "the application's package", packageName)
    .option("--distribution <name>", "the base image's distribution", "debian-13")
    .option("--base <image>", "a base image of yours, in place of the distribution's", imageName)
    .option("--entry <id>", "which of the package's desktop entries to use", oneLine)
    .option("--command <line>", "what starts it (default: the desktop entry's command)", oneLine)
    .option("--name <text>", "its name on the page (default: the desktop entry's name)", oneLine)
    .option("--folder <path>", "where to write (default: the package's name)", oneLine)
    .addOption(new Option("--guess", "do not look into the package; go by its name").conflicts("entry"))
    .option("--offline", "never pull an image (the default on the private engine)")
    .option("--no-offline", "pull missing images on the private engine too")
    .option("--network <name>", "the network on which to fetch the package (default: the host's, then the engine's)")
    .action(async (name: string, options: Options) => {
      const distribution = findDistribution(options.distribution);
      const { folder = name, base, offline, network } = options;
      checkVacant(folder);
      const wishes = { ...options, package: name };
      const looking = { distribution, base, offline, network, signal, progress: createProgress(false) };
      const found = options.guess ? [] : await look(wishes, looking);
      const guessed = Array.isArray(found);
      const { application, notes } = guessed ? guess(wishes, found) : decide(found, wishes);
      const files = filesOf({ ...application, distribution, base });
      writeFolder(folder, files);

      const { command, name: title, icon = null } = application;
      const path = isAbsolute(folder) || folder.startsWith(".") ? folder : `./${folder}`;
      const lines = [
        ...notes,
        `  Command  ${command}`,
        `  Name     ${title}`,
        `  Icon     ${icon ?? "none"}`,
        `Wrote ${Object.keys(files).join(", ")} in ${folder}. Next:`,
        `  baseimage-gui run ${shellWord(path)}`,
      ];
      const result = { folder, files: Object.keys(files), command, name: title, icon, guessed, notes };
      printResult(options.json, result, lines.map(harmless).join("\n"));
    });
}
