// Looks into software that is no package: an AppImage, an archive, a folder or a single program.
import { existsSync } from "node:fs";
import { dirname, posix, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { errorMessage, quote } from "@baseimage-gui/errors";
import type { Catalogue } from "../catalogue/catalogue.ts";
import { shellWord } from "../shell-word.ts";
import { type Decision, decide, listed } from "../survey/application.ts";
import { Contents, type ProgramFile } from "../survey/contents.ts";
import { checkUsesX } from "../survey/display-protocol.ts";
import { addNeeds } from "../survey/needs.ts";
import { Selection } from "../survey/selection.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";
import { aboutOf } from "./about.ts";
import { parseFileName, slugOf } from "./file-name.ts";
import type { Inspection } from "./inspection.ts";
import { findLauncher, type Launcher } from "./launcher.ts";
import { layoutOf } from "./layout.ts";
import { addLibraries, linkageOf } from "./libraries.ts";
import { jarRuntime, missingJars } from "./runtimes/java.ts";
import type { Runtime } from "./runtimes/runtime.ts";
import { scriptRuntime } from "./runtimes/script.ts";
import { windowsRuntime } from "./runtimes/windows.ts";
import type { Tree } from "./tree.ts";

/** The base image has these in /opt. */
const TAKEN = ["base", "novnc"];
const FIRST_WORD = /^("[^"]*"|'[^']*'|\\.|\S)+/;
const MOST_OTHERS = 8;
const DATA_FOLDER = /^(data|assets|res|resources|media|content)\//i;

async function unpack({ shell, intake, system }: Inspection, root: string): Promise<Tree> {
  const { file, title } = intake;
  const report = await text(shell('unpack-app "/tmp/$1" "$2"', file.name, root)).catch((error) => {
    const [, what = "", fix = ""] = /^ERROR: (.*) Nothing was unpacked\. (.*)/m.exec(errorMessage(error)) ?? [];
    throw what.startsWith(file.name) ? new WrongChoice(`${quote(title)}${what.slice(file.name.length)}`, fix) : error;
  });
  const contents = new Contents();
  await contents.addArchive(title, shell('tar -C "$1" -c .', root), root);
  return {
    root,
    contents,
    system,
    titles: [title, ...(report.match(/(?<=^Left out the folder around it: ).*/gm) ?? [])],
  };
}

async function runtimeOf(tree: Tree, { path, file }: Launcher, catalogue: Catalogue): Promise<Runtime> {
  const { program } = file;
  if (program.format === "jar") return jarRuntime(tree, { ...file, program }, catalogue);
  if (program.format === "windows") return windowsRuntime(tree, { ...file, program }, catalogue);
  if (program.format === "script") return scriptRuntime(tree, path, { ...file, program }, catalogue);
  // Games often open their data by relative paths.
  const hasData = [...tree.contents.files.keys()].some((each) =>
    DATA_FOLDER.test(posix.relative(posix.dirname(path), each)),
  );
  return { words: [path], needsOwnFolder: hasData && !tree.contents.resolve(`${tree.root}/resources.pak`) };
}

/** A jar that was taken out of its folder would fail only when it needs a class from there. */
function checkWhole(tree: Tree, { file }: Launcher, { intake }: Inspection): void {
  const [{ source, type } = { source: "", type: "" }] = intake.entries;
  if (file.program.format !== "jar" || type !== "file" || !intake.file.name.endsWith(".jar")) return;
  const isBeside = (entry: string): boolean => !entry.startsWith("/") && existsSync(resolve(dirname(source), entry));
  const beside = missingJars(tree, { ...file, program: file.program }).filter(isBeside);
  if (beside.length === 0) return;
  throw new WrongChoice(
    `${quote(intake.title)} needs ${listed(beside.map(quote))}, beside it.`,
    "Give the folder that has them all.",
  );
}

/** The compiled programs that the start depends on. A script names those that it starts. */
function startedBy({ contents, system }: Tree, { file, entry }: Launcher): ProgramFile<"elf">[] {
  const { program } = file;
  const isNamed = (path: string): boolean =>
    program.format === "script" && program.text.split(/[^\w.+-]+/).includes(posix.basename(path));
  const isOfEntry = (path: string): boolean => posix.basename(path) === posix.basename(entry?.words[0] ?? "");
  return contents
    .programs("elf")
    .filter((each) => each.program.isExecutable && each.program.architecture === system.architecture)
    .filter((each) => each === file || isNamed(each.path) || isOfEntry(each.path));
}

async function checksumOf({ shell, intake }: Inspection): Promise<string> {
  const script = 'find "/tmp/$1" -type f -print0 | sort -z | xargs -0 cat | sha256sum | cut -c -8';
  return (await text(shell(script, intake.file.name))).trim();
}

export async function decideOnUnpacked(inspection: Inspection): Promise<Decision> {
  const { intake, catalogue, system, wishes, step } = inspection;
  const id = slugOf(parseFileName(intake.title).stem);
  const root = `/opt/${TAKEN.includes(id) ? `${id}-app` : id}`;
  step.stage(`unpacking ${intake.title}`);
  const tree = await unpack(inspection, root);
  const { contents } = tree;
  const launcher = findLauncher(tree, wishes);
  checkWhole(tree, launcher, inspection);
  const about = aboutOf(tree, launcher);

  step.stage("finding the packages that it needs");
  const runtime = await runtimeOf(tree, launcher, catalogue);
  const selection = await Selection.of(catalogue, [], wishes.packages);
  await selection.add(runtime.packages ?? {});
  const linkage = linkageOf(contents, startedBy(tree, launcher), system);
  checkUsesX(
    quote(intake.title),
    contents.programs().map(({ program }) => program),
    selection.names,
  );
  const notesOnLibraries = await addLibraries(intake.title, linkage, selection, system, wishes.packages.length > 0);
  const abilities = await addNeeds(selection, contents);
  Object.assign(selection.additions, runtime.foreignPackages);

  const layout = layoutOf(tree, launcher, linkage.ownLibraryFolders);
  const outline = {
    ...about,
    version: about.version ?? (await checksumOf(inspection)),
    id,
    file: { ...intake.file, folder: root },
    words: [...runtime.words, ...launcher.parameters],
    directory: runtime.needsOwnFolder ? posix.dirname(launcher.path) : undefined,
    isConsole: runtime.isConsole ?? launcher.entry?.terminal,
    preparations: [...layout.preparations, ...(runtime.preparations ?? [])],
    buildSteps: [...layout.buildSteps, ...(runtime.buildSteps ?? [])],
  };
  const others = launcher.others.slice(0, MOST_OTHERS);
  const chosen = [
    `It is unpacked into ${root}.`,
    ...(wishes.command || others.length === 0
      ? []
      : [`Of several programs, it chose ${launcher.path}. --command chooses another, such as ${others.join(", ")}.`]),
    ...(runtime.notes ?? []),
    ...notesOnLibraries,
    ...(about.version || wishes.appVersion
      ? []
      : ["It states no version, so the start of its checksum stands for one; --app-version gives another."]),
  ];
  // The folder is not on the PATH, and a jar or an .exe does not run by itself.
  const start = runtime.words.map(shellWord).join(" ");
  const command = launcher.isTyped ? wishes.command?.replace(FIRST_WORD, () => start) : wishes.command;
  return decide(outline, { selection, contents, abilities }, { ...wishes, command }, chosen);
}
