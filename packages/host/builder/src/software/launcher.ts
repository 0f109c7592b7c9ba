// Which file of an unpacked folder starts the application.
import { posix } from "node:path";
import { quote } from "@baseimage-gui/errors";
import { listed } from "../survey/application.ts";
import { likeness, ranked } from "../survey/choice.ts";
import type { Contents, ProgramFile } from "../survey/contents.ts";
import { type DesktopEntry, parseDesktopEntry, programIndex, programOf, splitWords } from "../survey/desktop-entry.ts";
import { usesX } from "../survey/display-protocol.ts";
import type { Wishes } from "../survey/survey.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";
import { parseFileName } from "./file-name.ts";
import { cutOff } from "./kind.ts";
import { type System, wrongArchitecture } from "./system.ts";

export interface Tree {
  /** Where it lies in the image. */
  root: string;
  contents: Contents;
  /** The file's name, and those of the folders that were around the software. */
  titles: string[];
  system: System;
}

export interface Launcher {
  /** It may be a link to `file`. */
  path: string;
  file: ProgramFile;
  /** What the desktop entry passes to it. */
  parameters: string[];
  entry: DesktopEntry | undefined;
  /** The paths of the other programs, the likeliest first. */
  others: string[];
}

type Candidate = Pick<Launcher, "path" | "file">;

const HELPER =
  /^(un)?install|^unins\d|^setup|updat|crash|sandbox|helper|^configure$|^(autogen|build|bootstrap|register)\b|desktop[-_]?(file|entry|icon)|^__(?!main)/i;
const RUNTIME_FOLDER = /\/(jre|jdk|jbr|java|runtime|node_modules|site-packages|tests?|examples?|docs?)[^/]*\//i;
const STARTER = /^(run|start|launch(er)?|main|__main__)$/i;
const SOURCE_CODE = /\/(Makefile\.am|configure\.ac|CMakeLists\.txt|meson\.build|Cargo\.toml|go\.mod|pom\.xml)$/;

function canStart({ path, program }: ProgramFile): boolean {
  if (program.format === "elf") return program.isExecutable && !program.isAppImage && !/\.so(\.[\d.]+)?$/.test(path);
  return program.format !== "jar" || program.mainClass !== undefined || program.isCutOff;
}

function isForeign({ program }: ProgramFile, { architecture }: System): boolean {
  if (program.format === "elf") return program.architecture !== architecture;
  if (program.format !== "windows" || program.isDotNet) return false;
  return program.architecture !== architecture && `${program.architecture} on ${architecture}` !== "i386 on amd64";
}

function rankCandidates({ root, contents, titles, system }: Tree): Candidate[] {
  const stems = titles.map((title) => parseFileName(title).stem);
  const candidates = [...contents.files.keys()].flatMap((path) => {
    const file = contents.resolve(path) as ProgramFile | undefined;
    return file?.program && canStart(file) ? [{ path, file }] : [];
  });
  return ranked(candidates, ({ path, file }) => {
    const { program } = file;
    const [inner, { stem }] = [path.slice(root.length), parseFileName(path)];
    const words = stem
      .split(/[-_]/)
      .filter((word) => !STARTER.test(word))
      .join("");
    const similar =
      words === "" && program.format === "script" ? 2 : Math.max(...stems.map((each) => likeness(words, each)));
    const hasWindows = program.format === "windows" ? !program.isConsole : program.format !== "elf" || usesX(program);
    return [
      inner === "/AppRun",
      !HELPER.test(stem) || similar === 2,
      !RUNTIME_FOLDER.test(inner),
      !isForeign(file, system),
      program.format !== "windows",
      similar,
      hasWindows,
      -inner.replace(/^\/(usr\/)?(bin|games)\//, "/").split("/").length,
      // A script beside a program is there to start it.
      program.format === "script",
      -inner.split("/").length,
      !/[-_.]bin$/.test(inner),
      program.format === "windows" && program.architecture === system.architecture,
      file.size,
    ];
  });
}

function rankEntries({ root, contents, titles }: Tree): DesktopEntry[] {
  const entries = [...contents.files.keys()].flatMap((path) => {
    const text =
      path.endsWith(".desktop") && !RUNTIME_FOLDER.test(path.slice(root.length)) ? contents.text(path) : undefined;
    return text ? [{ ...parseDesktopEntry(path, text), id: posix.basename(path, ".desktop") }] : [];
  });
  const stem = parseFileName(titles[0] ?? "").stem;
  return ranked(
    entries.filter(({ type, hidden }) => type === "Application" && !hidden),
    ({ file, id, name = "", noDisplay, terminal }) => [
      posix.dirname(file) === root,
      !noDisplay,
      !terminal,
      Math.max(likeness(id, stem), likeness(name, stem)),
      -id.length,
    ],
  );
}

function nothingToStart({ root, contents, titles: [title = ""] }: Tree): WrongChoice {
  const paths = [...contents.files.keys()].map((path) => path.slice(root.length + 1));
  const inner = paths.find((path) => /\.(deb|appimage|zip|tar(\.\w+)?|tgz)$/i.test(path));
  if (inner)
    return new WrongChoice(
      `${quote(title)} holds no program, but the file ${quote(inner)}.`,
      "Take that out, and give it instead.",
    );
  const [{ program } = { program: undefined }] = contents.programs();
  if (paths.length === 1 && program) {
    const kind = program.format === "jar" ? "a jar with no Main-Class in its manifest" : "a library";
    return new WrongChoice(
      `${quote(title)} is ${kind}, so it cannot be started.`,
      "Give the application's own file, or its whole folder.",
    );
  }
  const holds =
    paths.length > 0
      ? `It has ${listed(paths.slice(0, 5).map(quote))}${paths.length > 5 ? " and more" : ""}.`
      : "It is empty.";
  return new WrongChoice(
    `${quote(title)} holds no program for Linux, Java or Windows. ${holds}`,
    "Get the application's build for Linux.",
  );
}

function checkStartable(tree: Tree, { path, file }: Candidate): void {
  const {
    contents,
    system,
    titles: [title = ""],
  } = tree;
  if (file.program.isCutOff) throw cutOff(title, `${posix.basename(path)} ends too soon`);
  const compiled = contents.programs().filter((each) => each.program.format !== "script" && canStart(each));
  // A script is as foreign as the programs that it can start.
  const [foreign] = file.program.format === "script" ? compiled : [file];
  if (
    foreign &&
    "architecture" in foreign.program &&
    (foreign === file ? [file] : compiled).every((each) => isForeign(each, system))
  ) {
    throw wrongArchitecture(title, foreign.program.architecture, system);
  }
  if (compiled.length === 0 && [...contents.files.keys()].some((each) => SOURCE_CODE.test(each))) {
    throw new WrongChoice(
      `${quote(title)} is source code, which would have to be compiled.`,
      "Get the application's build for Linux.",
    );
  }
}

export function findLauncher(tree: Tree, wishes: Wishes): Launcher {
  const candidates = rankCandidates(tree);
  const named = (word: string): Candidate | undefined =>
    candidates.find(({ path }) => path === word) ??
    candidates.find(({ path }) => posix.basename(path) === posix.basename(word));
  const entries = rankEntries(tree);
  const wanted = wishes.entry?.toLowerCase().replace(/\.desktop$/, "");
  const entry = wanted ? entries.find(({ id }) => id.toLowerCase() === wanted) : entries[0];
  if (wanted && !entry) {
    const fix =
      entries.length > 0
        ? `Choose from ${listed(entries.map(({ id }) => quote(id)))}.`
        : "It has none, so leave out --entry.";
    throw new WrongChoice(`${quote(tree.titles[0] ?? "")} has no desktop entry ${quote(wishes.entry ?? "")}.`, fix);
  }
  const words = entry?.words ?? [];
  const [own, ofEntry] = [
    splitWords(wishes.command ?? "")
      .map(named)
      .find(Boolean),
    named(programOf(words)),
  ];
  const appRun = wanted ? undefined : candidates.find(({ path }) => path === `${tree.root}/AppRun`);
  const chosen = own ?? appRun ?? ofEntry ?? candidates[0];
  if (!chosen) throw nothingToStart(tree);
  checkStartable(tree, chosen);
  const others = candidates.filter(
    ({ path, file }) => file !== chosen.file && !RUNTIME_FOLDER.test(path.slice(tree.root.length)),
  );
  const parameters = ofEntry ? words.slice(programIndex(words) + 1) : [];
  return {
    ...chosen,
    entry,
    parameters,
    others: others.filter(({ file }) => file.isExecutable || file.program.format !== "script").map(({ path }) => path),
  };
}
