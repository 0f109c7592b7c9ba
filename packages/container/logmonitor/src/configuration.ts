import { statSync } from "node:fs";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { firstLine, listFolder, nonEmptyLines, readTextFile } from "@baseimage-gui/files";
import { commandFor, isProgram } from "@baseimage-gui/programs";
import { kinds } from "@baseimage-gui/settings";
import { scriptOptions } from "./scripts.ts";

export const DEFAULT_ROOT = "/etc/logmonitor";
export const level = kinds.oneOf("ERROR", "WARNING", "INFO");
const consequence = "The log monitor has not started.";

export interface Target {
  name: string;
  send: string;
  /** The least seconds between two sends; 0 for once only. */
  debouncing: number | undefined;
}

export interface Source {
  path: string;
  kind: "log" | "status";
}

/** Fixed text, or a program that prints it. */
export type Field = { text: string } | { program: string };

export interface Notification {
  name: string;
  filter: string;
  title: Field;
  desc: Field;
  level: Field;
  sources: Source[];
  targets: Target[];
}

const refuse = (what: string, fix: string): ExplainedError => new ExplainedError({ what, consequence, fix });
const tidyLines = (text = ""): string[] => nonEmptyLines(text).map(kinds.tidy).filter(Boolean);

function subfolders(parent: string): [name: string, folder: string][] {
  const names = listFolder(parent).map((entry) => entry.name);
  const folders = names.filter((name) => statSync(`${parent}/${name}`, { throwIfNoEntry: false })?.isDirectory());
  return folders.map((name) => [name, `${parent}/${name}`]);
}

function requireProgram(path: string): string {
  commandFor(path, { ...scriptOptions(consequence), searchPath: process.env.PATH });
  return path;
}

function requireText(path: string): string {
  const text = readTextFile(path, consequence);
  if (!text?.trim())
    throw refuse(`${path} is missing or empty.`, "Every notification needs filter, title, desc, level and source.");
  return text;
}

function readTarget([name, folder]: [string, string]): Target {
  const text = readTextFile(`${folder}/debouncing`, consequence);
  const debouncing = text === undefined ? undefined : kinds.integer(0, 2 ** 32).parse(kinds.tidy(firstLine(text)));
  if (text !== undefined && debouncing === undefined) {
    throw refuse(
      `${folder}/debouncing gives ${quote(firstLine(text))}.`,
      "It must be a number of seconds, or 0 for once only.",
    );
  }
  return { name, send: requireProgram(`${folder}/send`), debouncing };
}

function parseSource(line: string): Source | undefined {
  const [, kind = "log", path] = /^(?:(log|status):\s*)?(\/.*)$/is.exec(line) ?? [];
  return path ? { path, kind: kind.toLowerCase() as Source["kind"] } : undefined;
}

function readField(path: string): Field {
  return isProgram(path) ? { program: requireProgram(path) } : { text: firstLine(requireText(path)) };
}

function readNotification([name, folder]: [string, string], targets: Map<string, Target>): Notification {
  const toSource = (line: string): Source => {
    const source = parseSource(line);
    if (source) return source;
    throw refuse(
      `${folder}/source names ${quote(line)}.`,
      "Write an absolute path, after log: or status: if you like.",
    );
  };
  const toTarget = (wanted: string): Target => {
    const target = targets.get(wanted);
    if (target) return target;
    throw refuse(`${folder}/target names ${quote(wanted)}.`, `The targets are ${[...targets.keys()].join(", ")}.`);
  };
  const given = readField(`${folder}/level`);
  if ("text" in given && !level.parse(kinds.tidy(given.text))) {
    throw refuse(`${folder}/level gives ${quote(given.text)}.`, `It must be ${level.expects}.`);
  }
  const chosen = [...new Set(tidyLines(readTextFile(`${folder}/target`, consequence)))];
  return {
    name,
    filter: requireProgram(`${folder}/filter`),
    title: readField(`${folder}/title`),
    desc: readField(`${folder}/desc`),
    level: given,
    sources: tidyLines(requireText(`${folder}/source`)).map(toSource),
    targets: chosen.length > 0 ? chosen.map(toTarget) : [...targets.values()],
  };
}

export function readConfiguration(root: string): Notification[] {
  // Each of these spellings has been documented at some time.
  const roots = root === DEFAULT_ROOT ? [root, "/etc/cont-logmonitor"] : [root];
  const folders = roots.flatMap((parent) => [`${parent}/targets.d`, `${parent}/target.d`]).flatMap(subfolders);
  const targets = new Map(folders.map(readTarget).map((target) => [target.name, target]));
  if (targets.size === 0) throw refuse("There is no target.", `Add a folder with a send program to ${root}/targets.d.`);

  const notifications = subfolders(`${root}/notifications.d`).map((entry) => readNotification(entry, targets));
  if (notifications.length === 0) throw refuse("There is no notification.", `Add a folder to ${root}/notifications.d.`);

  const sources = notifications.flatMap((notification) => notification.sources);
  const clash = sources.find(({ path, kind }) => sources.some((other) => other.path === path && other.kind !== kind));
  if (clash)
    throw refuse(
      `${clash.path} is both a log file and a status file.`,
      "Give it the same prefix in every source file.",
    );
  return notifications;
}
