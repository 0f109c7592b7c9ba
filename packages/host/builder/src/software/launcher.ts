// Which file of an unpacked folder starts the application.
import { posix } from "node:path";
import { quote } from "@baseimage-gui/errors";
import { listed } from "../survey/application.ts";
import { likeness, ranked } from "../survey/choice.ts";
import type { ProgramFile } from "../survey/contents.ts";
import { type DesktopEntry, parseDesktopEntry, programIndex, programOf, splitWords } from "../survey/desktop-entry.ts";
import { usesX } from "../survey/display-protocol.ts";
import type { Wishes } from "../survey/survey.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";
import { parseFileName } from "./file-name.ts";
import { canStart, checkStartable, isForeign, nothingToStart } from "./startable.ts";
import type { Tree } from "./tree.ts";

export interface Launcher {
  /** It may be a link to `file`. */
  path: string;
  file: ProgramFile;
  /** What the desktop entry passes to it. */
  parameters: string[];
  entry: DesktopEntry | undefined;
  /** The user's command starts with it, by whichever path. */
  isTyped: boolean;
  /** The paths of the other programs, the likeliest first. */
  others: string[];
}

type Candidate = Pick<Launcher, "path" | "file">;

const HELPER =
  /^(un)?install|^unins\d|^setup|updat|crash|sandbox|helper|^configure$|^(autogen|build|bootstrap|register)\b|desktop[-_]?(file|entry|icon)|^__(?!main)/i;
const RUNTIME_FOLDER = /\/(jre|jdk|jbr|java|runtime|node_modules|site-packages|tests?|examples?|docs?)[^/]*\//i;
const STARTER = /^(run|start|launch(er)?|main|__main__)$/i;
/** What sets a program with windows apart from the console program of the same name. */
const FRONT_END = /(?<=.)(gui|gtk\d?|qt\d?|x11|desktop)$/i;

function rankCandidates({ root, contents, titles, system }: Tree, isWanted: (path: string) => boolean): Candidate[] {
  const stems = titles.map((title) => parseFileName(title).stem);
  const candidates = [...contents.files.keys()].flatMap((path) => {
    const file = contents.resolve(path) as ProgramFile | undefined;
    return file?.program && (canStart(file) || isWanted(path)) ? [{ path, file }] : [];
  });
  return ranked(candidates, ({ path, file }) => {
    const { program } = file;
    const [inner, { stem }] = [path.slice(root.length), parseFileName(path)];
    const words = stem
      .split(/[-_]/)
      .filter((word) => !STARTER.test(word))
      .join("");
    const names = [words, words.replace(FRONT_END, "")];
    const likenesses = stems.flatMap((each) => names.map((name) => likeness(name, each)));
    const similar = words === "" && program.format === "script" ? 2 : Math.max(...likenesses);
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

export function findLauncher(tree: Tree, wishes: Wishes): Launcher {
  const typed = splitWords(wishes.command ?? "");
  const candidates = rankCandidates(tree, (path) => typed.includes(path));
  const named = (word: string): Candidate | undefined =>
    candidates.find(({ path }) => path === posix.resolve(tree.root, word)) ??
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
  const [own, ofEntry] = [typed.map(named).find(Boolean), named(programOf(words))];
  const appRun = wanted ? undefined : candidates.find(({ path }) => path === `${tree.root}/AppRun`);
  const chosen = own ?? appRun ?? ofEntry ?? candidates[0];
  if (!chosen) throw nothingToStart(tree);
  checkStartable(tree, chosen.file);
  const others = candidates.filter(
    ({ path, file }) => file !== chosen.file && !RUNTIME_FOLDER.test(path.slice(tree.root.length)),
  );
  const parameters = ofEntry ? words.slice(programIndex(words) + 1) : [];
  return {
    ...chosen,
    entry,
    parameters,
    isTyped: own !== undefined && own === named(typed[0] ?? ""),
    others: others.filter(({ file }) => file.isExecutable || file.program.format !== "script").map(({ path }) => path),
  };
}
