import { basename, isAbsolute, resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Entry } from "../build/context.ts";
import { findDistribution } from "../distributions.ts";
import { SOFTWARE_FOLDER } from "../scaffold/application.ts";
import { ICON_FILE } from "../scaffold/dockerfile.ts";
import { filesOf } from "../scaffold/files.ts";
import { checkVacant, writeFolder } from "../scaffold/folder.ts";
import { shellWord } from "../shell-word.ts";
import { lookIntoFile } from "../software/look.ts";
import { PACKAGE_NAME, parseSource, type Source } from "../software/source.ts";
import type { Decision } from "../survey/application.ts";
import { type Looking, look } from "../survey/look.ts";
import { decideOnPackage, guess } from "../survey/package-decision.ts";
import type { Wishes } from "../survey/survey.ts";
import { createProgress, harmless } from "./display.ts";
import { type CommonOptions, subcommand } from "./options.ts";
import { printResult, usageError } from "./outcome.ts";

interface Options extends CommonOptions, Omit<Wishes, "packages"> {
  distribution: string;
  base?: string;
  guess?: boolean;
  folder?: string;
}

const MOST_PACKAGES = 100;

function packageNames(text: string, earlier: string[] = []): string[] {
  const name = text.trim().toLowerCase();
  if (earlier.length >= MOST_PACKAGES) throw new InvalidArgumentError(`Name up to ${MOST_PACKAGES} further packages.`);
  if (PACKAGE_NAME.test(name)) return [...earlier, name];
  throw new InvalidArgumentError(
    "A package's name has up to 100 letters, digits and + . _ -. Put a path with spaces in quotes.",
  );
}

function oneLine(text: string): string {
  if (/^\P{Cc}{1,1000}$/u.test(text.trim())) return text.trim();
  throw new InvalidArgumentError("Give one line of up to 1000 characters.");
}

function imageName(text: string): string {
  if (/^\w[\w./:@-]{0,500}$/.test(text)) return text;
  throw new InvalidArgumentError("Give an image's name, such as my-base:1.");
}

async function decideOn(
  source: Source,
  wishes: Wishes,
  looking: Looking,
  guesses: boolean,
): Promise<Decision & { guessed?: boolean; copies?: Entry[] }> {
  if (!("package" in source)) {
    if (guesses) throw usageError("--guess is for a package's name; a file has to be looked into.", "Leave it out.");
    return lookIntoFile(source, wishes, looking);
  }
  const found = guesses ? [] : await look(source.package, wishes, looking);
  return Array.isArray(found)
    ? { ...guess(source.package, wishes, found), guessed: true }
    : decideOnPackage(found, wishes, source);
}

/** The software's own folder often has the application's name already. */
const folderFor = (id: string, source: Source): string =>
  "path" in source && resolve(id) === source.path ? `${id}-image` : id;

export function addNew(program: Command, signal: AbortSignal): void {
  subcommand(program, "new", "write a folder that builds an image of an application", [
    "new mousepad",
    "new remmina remmina-plugin-spice",
    "new ./Editor-1.2-x86_64.AppImage",
    "new https://example.org/editor-1.2.tar.gz",
    "new x11-apps --command xclock --name Clock --distribution debian-12",
  ])
    .argument(
      "<application>",
      "a package's name, or the path or URL of a .deb, AppImage, archive, folder, .jar or .exe",
    )
    .argument("[packages...]", "further packages to install", packageNames)
    .option("--distribution <name>", "the base image's distribution", "debian-13")
    .option("--base <image>", "a base image of yours, in place of the distribution's", imageName)
    .option("--entry <id>", "which of its desktop entries to use", oneLine)
    .option("--command <line>", "what starts it (default: the desktop entry's command)", oneLine)
    .option("--name <text>", "its name on the page (default: the desktop entry's name)", oneLine)
    .option("--app-version <text>", "its version on the page (default: the one that it states)", oneLine)
    .option("--folder <path>", "where to write (default: the application's name)", oneLine)
    .addOption(new Option("--guess", "do not look into the package; go by its name").conflicts("entry"))
    .option("--offline", "never pull an image (the default on the private engine)")
    .option("--no-offline", "pull missing images on the private engine too")
    .option("--network <name>", "the network on which to fetch packages (default: the host's, then the engine's)")
    .action(async (argument: string, packages: string[], options: Options) => {
      const distribution = findDistribution(options.distribution);
      const source = parseSource(argument);
      const { base, offline, network } = options;
      const known = options.folder ?? ("package" in source ? source.package : undefined);
      if (known) checkVacant(known);
      const looking = { distribution, base, offline, network, signal, progress: createProgress(false) };
      const decision = await decideOn(source, { ...options, packages }, looking, options.guess ?? false);
      const { application, notes, guessed = false, copies = [] } = decision;
      const folder = known ?? folderFor(application.id, source);
      const written = filesOf({ ...application, distribution, base }, basename(resolve(folder)));
      writeFolder(folder, written, copies);

      const { command, name, file } = application;
      const icon = typeof application.icon === "object" ? ICON_FILE : (application.icon ?? null);
      const version = typeof application.version === "object" ? application.version.now : application.version;
      const files = [...Object.keys(written), ...(copies.length > 0 ? [`${SOFTWARE_FOLDER}/${file?.name}`] : [])];
      const path = isAbsolute(folder) || folder.startsWith(".") ? folder : `./${folder}`;
      const lines = [
        ...notes,
        `  Command  ${command}`,
        `  Name     ${name}`,
        `  Version  ${version ?? "unknown"}`,
        `  Icon     ${icon === ICON_FILE ? `the program's own, saved as "${icon}"` : (icon ?? "none")}`,
        ...(file?.download ? [`  SHA-256  ${file.download.sha256}`] : []),
        `Wrote ${files.join(", ")} in ${folder}. Next:`,
        `  baseimage-gui run ${shellWord(path)}`,
      ];
      const sha256 = file?.download?.sha256 ?? null;
      const result = { folder, files, command, name, version: version ?? null, icon, sha256, guessed, notes };
      printResult(options.json, result, lines.map(harmless).join("\n"));
    });
}
