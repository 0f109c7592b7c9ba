// A shell says only "not found" of a program that is there but lacks its loader or its interpreter.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { type Refusal, readHead, refuseFile, refuseInterpreter, refuseLoader } from "./command.ts";
import { isElf, parseScriptHead, readBytes } from "./script-file.ts";

const COMPLAINT = /not found|No such file|Permission denied|Exec format error|cannot execute|bad interpreter/i;
const LONGEST_SCRIPT = 64 * 1024;
const MOST_SUSPECTS = 32;
/** By ELF's number for each, with the values of `process.arch` that run it. */
const PROCESSORS = new Map([
  [3, ["386", "x64"]],
  [8, ["MIPS"]],
  [21, ["ppc64"]],
  [22, ["s390x"]],
  [40, ["32-bit ARM"]],
  [62, ["amd64", "x64"]],
  [183, ["arm64", "arm64"]],
  [243, ["RISC-V"]],
]);

function refuseProcessor(path: string, head: Buffer): Refusal | undefined {
  if (head.length < 20) return undefined;
  const [name = "another processor", runsOn] =
    PROCESSORS.get(head[5] === 2 ? head.readUInt16BE(18) : head.readUInt16LE(18)) ?? [];
  if (runsOn === process.arch) return undefined;
  const own = process.arch === "x64" ? "amd64" : process.arch;
  return [`${path} was built for ${name}, and this container runs on ${own}.`, `Use the program's build for ${own}.`];
}

function examine(path: string, searchPath: string): Refusal | undefined {
  const refusal = refuseFile(path);
  if (refusal) return refusal;
  const head = readHead(path);
  if (isElf(head)) return refuseProcessor(path, head) ?? refuseLoader(path, head);
  const { interpreter, damage } = parseScriptHead(head);
  if (damage) return [`${path} ${damage}.`, "Save it as UTF-8 with LF line ends and no byte-order mark."];
  return interpreter && refuseInterpreter(path, interpreter, searchPath);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * Why `script` has ended with 126 or 127, if a program that it starts is plainly at fault. The suspects are those that
 * its last lines of output complain of, and, since it may send that output elsewhere, those that it names after `exec`.
 */
export function diagnoseLaunch(
  script: string,
  output: string[],
  folder: string,
  searchPath = "/usr/bin:/bin",
): Refusal | undefined {
  const bytes = readBytes(script, 0, LONGEST_SCRIPT);
  const text = isElf(bytes) ? "" : bytes.toString();
  const after = (command: string): string[] =>
    [
      ...text.matchAll(new RegExp(`(?:^|[;&][ \\t]*)[ \\t]*${command}[ \\t]+("[^"\\n]+"|'[^'\\n]+'|[^\\s;&]+)`, "gm")),
    ].map(([, word = ""]) => word);
  const unquote = (word: string): string =>
    word.replace(/^(?:can't execute |failed to run command )?['"‘]?|['"’]$/g, "");
  const complaints = output
    .filter((line) => COMPLAINT.test(line))
    .slice(-2)
    .reverse();
  // A line's first field is the shell or the script that complains.
  const named = complaints.flatMap((line) => line.split(": ").slice(1));
  const folders = [...after("cd").map((to) => resolve(folder, unquote(to))), folder];
  const suspects = [...named, ...(complaints.length > 0 ? [] : after("exec"))].slice(0, MOST_SUSPECTS).map(unquote);
  for (const suspect of suspects) {
    const places = suspect.includes("/") ? folders : searchPath.split(":");
    const path = places.map((place) => resolve(place, suspect)).find(isFile);
    const refusal = path && path !== script ? examine(path, searchPath) : undefined;
    if (refusal) return refusal;
  }
  return undefined;
}
