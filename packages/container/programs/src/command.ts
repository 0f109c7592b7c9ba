import { existsSync, lstatSync, readlinkSync, statSync } from "node:fs";
import { basename } from "node:path";
import { ExplainedError, type Explanation, errorCode, quote } from "@baseimage-gui/errors";
import { repairedCopy } from "./repaired-copy.ts";
import { elfLoader, isElf, isExecutable, parseScriptHead, readBytes } from "./script-file.ts";

export type Command = [program: string, ...args: string[]];

export interface CommandContext {
  /** What follows if the file cannot run. */
  consequence: string;
  searchPath: string | undefined;
  warn(explanation: Explanation): void;
  /** Reads the file in place of the one that its first line names. The file need not be executable then. */
  interpreter?: string;
}

const CANNOT_EXECUTE = 126;
const SHELL = /^(ba|da|a|k|z)?sh$/;
const warned = new Set<string>();

export type Refusal = [what: string, fix: string];

export function refuseFile(path: string): Refusal | undefined {
  if (!existsSync(path)) {
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink
      ? [
          `${path} is a link to ${quote(readlinkSync(path))}, which does not exist.`,
          "Install that file, or correct the link.",
        ]
      : [`${path} does not exist.`, `Add "COPY ${basename(path)} ${path}" to the Dockerfile.`];
  }
  const stats = statSync(path);
  if (stats.isDirectory()) {
    return [
      `${path} is a folder, not a program.`,
      "Docker makes a folder when a mount's source is missing: check that path.",
    ];
  }
  if (isExecutable(path)) return undefined;
  const mode = (stats.mode & 0o777).toString(8).padStart(4, "0");
  return [
    `${path} has mode ${mode}, so it cannot be run.`,
    `Add "RUN chmod +x ${path}" to the Dockerfile, or run chmod +x on the file that you mount there.`,
  ];
}

export function refuseLoader(path: string, head: Buffer): Refusal | undefined {
  const loader = isElf(head) ? elfLoader(path, head) : undefined;
  if (!loader || existsSync(loader)) return undefined;
  return [
    `The loader ${quote(loader)} is not in this image, and ${path} needs it: it was built for another C library or processor.`,
    "Use a build of the program for this distribution and architecture, or install that C library with add-pkg.",
  ];
}

/** The program that `#!/usr/bin/env NAME` stands for. Lines with options or assignments are left to env. */
function namedThroughEnv([program = "", argument = ""]: string[]): string | undefined {
  return basename(program) === "env" && /^[^-\s=][^\s=]*$/.test(argument) ? argument : undefined;
}

export function refuseInterpreter(
  path: string,
  interpreter: string[],
  searchPath = "/usr/bin:/bin",
): Refusal | undefined {
  const name = namedThroughEnv(interpreter);
  for (const wanted of name ? [interpreter[0] as string, name] : [interpreter[0] as string]) {
    const candidates = wanted.includes("/") ? [wanted] : searchPath.split(":").map((folder) => `${folder}/${wanted}`);
    const found = candidates.find(isExecutable);
    if (!found) {
      return [
        `The interpreter ${quote(wanted)} is not in this image, and the first line of ${path} names it.`,
        `Install it (often "RUN add-pkg ${basename(wanted)}"), or name one that is there, such as /bin/sh.`,
      ];
    }
    const refusal = refuseLoader(found, readHead(found));
    if (refusal) return refusal;
  }
  return undefined;
}

/** A program that can be executed but not read is left to the kernel. */
export function readHead(path: string): Buffer {
  try {
    return readBytes(path);
  } catch (error) {
    if (errorCode(error) === "EACCES") return Buffer.from("\x7fELF");
    throw error;
  }
}

/** How to run a file that a user wrote. Throws, with the status 126, if it is certain to fail. */
export function commandFor(path: string, context: CommandContext): Command {
  const { consequence, searchPath, warn, interpreter: imposed } = context;
  const check = (refusal: Refusal | undefined): void => {
    if (refusal) throw new ExplainedError({ what: refusal[0], consequence, fix: refusal[1] }, CANNOT_EXECUTE);
  };
  if (!imposed) check(refuseFile(path));
  const head = readHead(path);
  check(refuseLoader(path, head));
  if (isElf(head)) return [path];

  const { interpreter: named, damage } = parseScriptHead(head);
  const interpreter = (imposed ? [imposed] : (named ?? ["/bin/sh"])) as Command;
  check(refuseInterpreter(path, interpreter, searchPath));
  if (!damage) return named && !imposed ? [path] : [...interpreter, path];

  const copy = repairedCopy(path, consequence);
  if (!warned.has(path)) {
    warned.add(path);
    warn({
      what: `${path} ${damage}.`,
      consequence: "A corrected copy runs in its place.",
      fix: "Save it as UTF-8 with LF line ends and no byte-order mark.",
    });
  }
  // A shell can read the copy and still have the script's own path as $0.
  const isShell = SHELL.test(basename(namedThroughEnv(interpreter) ?? interpreter[0]));
  return isShell ? [...interpreter, "-c", `. "${copy}"`, path] : [...interpreter, copy];
}
