// Turns the words that a user types for an application into those that it needs in its container.
import { existsSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, posix, relative, resolve } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { URL_START } from "@baseimage-gui/protocol/launch";
import { ExitCode } from "../exit-code.ts";
import type { Bind } from "./binds.ts";

export interface Surroundings {
  binds: Bind[];
  /** The engine is on this machine. */
  isLocal: boolean;
  /** The container is yet to be made. */
  canMount: boolean;
  /** Those of these absolute paths that the container has. */
  findInside(paths: string[]): Promise<string[]>;
}

export interface Placement {
  words: string[];
  /** Those of them that stand for this machine's files. */
  documents: string[];
  /** What has to be mounted for them. */
  binds: Bind[];
  notes: string[];
}

/** A folder has the same place at every start, so an application's recent files never lead to another's namesake. */
const HOST_MOUNTS = "/host";
const MOST_WORDS = 1000;
const MOST_BYTES = 100_000;
const SYSTEM_FOLDER = /^\/((boot|dev|etc|proc|run|sys)(\/|$)|(root|tmp|usr|var(\/tmp)?|(home|Users)(\/[^/]+)?)$)/;

const contains = (folder: string, path: string): boolean => !/^\.\.(\/|$)/.test(relative(folder, path));
const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

function refuse(what: string, fix: string): never {
  throw new ExplainedError({ what, consequence: "Nothing was opened.", fix }, ExitCode.usage);
}

/** Naming one file there must not hand the application keys, sockets or everything else. */
function holdsTooMuch(folder: string): boolean {
  const home = realPath(homedir());
  return contains(folder, home) || /^\.[^.]/.test(relative(home, folder)) || SYSTEM_FOLDER.test(folder);
}

function pathThrough(binds: Bind[], path: string): string | undefined {
  const [nearest] = binds
    .filter(({ source }) => isAbsolute(source))
    .map((bind) => ({ ...bind, source: realPath(bind.source) }))
    .filter(({ source }) => contains(source, path))
    .sort((a, b) => b.source.length - a.source.length);
  return nearest && posix.join(nearest.target, relative(nearest.source, path));
}

function mountFor(path: string): { bind: Bind; note: string } {
  const stats = statSync(path);
  if (!stats.isFile() && !stats.isDirectory()) {
    refuse(`${quote(path)} is neither a file nor a folder.`, "If the application is to have it, mount it with -v.");
  }
  const folder = stats.isDirectory() ? path : dirname(path);
  const isFile = holdsTooMuch(folder);
  const wholeFolder = `-v ${folder}:/storage`;
  if (isFile && stats.isDirectory()) {
    const what = `${quote(path)} is a home folder, a folder of settings or one of the system's.`;
    refuse(what, `To let the application read and change all of it, add ${wholeFolder}.`);
  }
  const source = isFile ? path : folder;
  if (source.includes(":")) refuse(`${quote(source)} has a colon, so it cannot be mounted.`, "Rename it.");
  const target = posix.join(HOST_MOUNTS, source);
  const note = isFile
    ? `Only the file ${source} is mounted, at ${target}, because ${folder} holds too much else. An application that saves by renaming cannot save it: then move it into a folder of its own, or add ${wholeFolder}.`
    : `The folder ${source} is mounted at ${target}, where the application can read and change all of it.`;
  return { bind: { source, target, options: [], isRelative: false, isFile }, note };
}

function checkLimits(words: string[]): void {
  const unfit = words.find((word) => word.trim() === "" || /[\r\n]/.test(word));
  if (unfit !== undefined) refuse(`The argument ${quote(unfit)} is empty or has a line break.`, "Leave it out.");
  if (words.length > MOST_WORDS || Buffer.byteLength(words.join()) > MOST_BYTES) {
    refuse("There are more than 1,000 arguments, or more than 100 kB of them.", "Name their folder instead.");
  }
}

export async function placeArguments(given: string[], surroundings: Surroundings): Promise<Placement> {
  checkLimits(given);
  const { isLocal, canMount } = surroundings;
  const absolute = given.filter((word) => isAbsolute(word));
  const inside = absolute.length > 0 ? await surroundings.findInside(absolute) : [];
  const binds: Bind[] = [];
  const notes: string[] = [];

  function placeFile(word: string): string {
    const path = realpathSync(word);
    const mounted = isLocal && pathThrough([...surroundings.binds, ...binds], path);
    if (mounted) return mounted;
    if (inside.includes(word)) {
      notes.push(`${quote(word)} is taken as the container's own. For this machine's, mount its folder with -v.`);
      return word;
    }
    if (!isLocal) refuse(`${quote(word)} is here, and the engine on another machine.`, "Give a path in the container.");
    if (!canMount) {
      const folders = surroundings.binds
        .map(({ source }) => source)
        .filter((source) => statSync(source, { throwIfNoEntry: false })?.isDirectory());
      const copy = folders.length > 0 ? `Copy it into ${folders.join(" or ")}, or stop` : "Stop";
      refuse(`${quote(path)} is in no folder that the container has.`, `${copy} it and give the file to "run".`);
    }
    const { bind, note } = mountFor(path);
    binds.push(bind);
    notes.push(note);
    return pathThrough([bind], path) as string;
  }

  function place(word: string, index: number): string {
    if (word.startsWith("-") || URL_START.test(word)) return word;
    if (existsSync(word)) return placeFile(word);
    if (inside.includes(word)) return word;
    // An option's value may be anything, such as a file that is yet to be written.
    const followsOption = given[index - 1]?.startsWith("-");
    // A running application takes only files and URLs.
    if (!canMount || (/^(\.{0,2}|~)\//.test(word) && !followsOption)) {
      const what = `${quote(isAbsolute(word) ? word : resolve(word))} exists neither here nor in the container.`;
      refuse(what, "Check the name. To begin a new document, make an empty file first.");
    }
    if (!followsOption || /\/|\.[a-z]\w*$/i.test(word)) {
      notes.push(`WARNING: There is no file ${quote(word)}, so the application gets that as a plain word.`);
    }
    return word;
  }

  const words = given.map(place);
  checkLimits(words);
  const documents = words.filter((word, index) => word !== given[index]);
  return { words, documents, binds, notes };
}
