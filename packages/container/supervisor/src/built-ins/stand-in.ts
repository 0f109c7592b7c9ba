// What is built into the supervisor still has a file in the image, where the original image has one: a stand-in, laid
// by /opt/base/libexec/lay-built-ins. Packagers add to those, replace them and delete them. Reading one is all that an
// untouched stand-in costs.
import { existsSync, lstatSync } from "node:fs";
import { basename, dirname } from "node:path";
import { decodeText, listFolder, readRegularFile, TEXT_FILE_LIMIT } from "@baseimage-gui/files";

/** Marks a folder that has stand-ins. One that is mounted over it has none, and switches nothing off. */
export const FOLDER_MARK = ".built-in";
const PLACE = /^[ \t]*: built-in\b.*$/m;
const SEVERAL = 3;
const LAID_AT = Date.UTC(2000, 0, 1);

/** The shell's lines that a packager has put around the built-in part. */
export interface Additions {
  before: string;
  after: string;
}

export type Standing =
  | { is: "untouched" }
  | ({ is: "extended" } & Additions)
  /** Something else has that name. */
  | { is: "replaced" }
  | { is: "deleted" };

const hasCommands = (lines: string): boolean => /^[ \t]*(?!set -eu$)[^#\s]/m.test(lines);

export function parseStandIn(text: string): Standing {
  const place = PLACE.exec(text);
  if (!place) return { is: "replaced" };
  const [before = "", after = ""] = [text.slice(0, place.index), text.slice(place.index + place[0].length)].map(
    (lines) => (hasCommands(lines) ? lines : ""),
  );
  return before || after ? { is: "extended", before, after } : { is: "untouched" };
}

/** Empty for anything but a file of text. */
export function textOf(path: string): string {
  try {
    return decodeText(readRegularFile(path, TEXT_FILE_LIMIT)) ?? "";
  } catch {
    return "";
  }
}

export const hasStandIns = (folder: string): boolean => existsSync(`${folder}/${FOLDER_MARK}`);

/** The paths of the stand-ins that were laid in a folder. */
export const laidIn = (folder: string): string[] => textOf(`${folder}/${FOLDER_MARK}`).split("\n").filter(Boolean);

export function standingOf(path: string): Standing {
  if (lstatSync(path, { throwIfNoEntry: false })) return parseStandIn(textOf(path));
  return { is: laidIn(dirname(path)).includes(path) ? "deleted" : "untouched" };
}

export const isAsLaid = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.mtimeMs === LAID_AT;

/**
 * Whether this file alone has been written, by `touch` or by a `sed` that matched nothing. A command that goes over the
 * whole folder, or every service, as against Windows line ends, means nothing by it.
 */
export function isSingledOut(path: string): boolean {
  if (!existsSync(path) || isAsLaid(path)) return false;
  const [folder, above] = [dirname(path), dirname(dirname(path))];
  const neighbours = listFolder(folder).map(({ name }) => `${folder}/${name}`);
  const namesakes = listFolder(above)
    .map(({ name }) => `${above}/${name}/${basename(path)}`)
    .filter(existsSync);
  return neighbours.some(isAsLaid) && (namesakes.length < SEVERAL || namesakes.some(isAsLaid));
}
