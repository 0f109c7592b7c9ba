import { isAbsolute } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { findDistribution } from "../distributions.ts";
import { filesOf, writeFolder } from "../scaffold.ts";
import { subcommand } from "./options.ts";
import { printResult } from "./outcome.ts";

interface Options {
  json?: boolean;
  distribution: string;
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

export function addNew(program: Command): void {
  subcommand(program, "new", "write a packager's folder for a distribution's package", [
    "new mousepad",
    "new x11-apps --command xclock --name Clock --distribution debian-12",
  ])
    .argument("<package>", "the application's package", packageName)
    .option("--distribution <name>", "the base image's distribution", "debian-13")
    .option("--command <line>", "what starts it (default: the package's name)", oneLine)
    .option("--name <text>", "its name on the page (default: the package's name)", oneLine)
    .option("--folder <path>", "where to write (default: the package's name)", oneLine)
    .action((name: string, options: Options) => {
      const distribution = findDistribution(options.distribution);
      const { folder = name, command = name } = options;
      const title = options.name ?? name.charAt(0).toUpperCase() + name.slice(1);
      const files = filesOf({ package: name, command, name: title, distribution });
      writeFolder(folder, files);
      const path = isAbsolute(folder) || folder.startsWith(".") ? folder : `./${folder}`;
      const text = `Wrote ${Object.keys(files).join(", ")} in ${folder}. Next:
  baseimage-gui build ${distribution.name}
  baseimage-gui run ${path}`;
      printResult(options.json, { folder, files: Object.keys(files) }, text);
    });
}
