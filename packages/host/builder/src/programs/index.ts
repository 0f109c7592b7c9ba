import { parseFileName } from "../software/file-name.ts";
import { isElf, readElf } from "./elf.ts";
import { readJar } from "./jar.ts";
import type { Program } from "./program.ts";
import { isScript, readScript } from "./script.ts";
import { isWindows, readWindows } from "./windows.ts";

const [BINARY_BYTES, SCRIPT_BYTES] = [1.5e9, 256 * 1024];

export interface Reader {
  /** How much of the file it wants. */
  bytes: number;
  read(bytes: Buffer): Program | undefined;
}

/** One that only starts the jar at its end, as Launch4j's does, needs Java and not Wine. */
function readExe(bytes: Buffer, stem: string): Program | undefined {
  const [exe, jar] = [readWindows(bytes), readJar(bytes, stem)];
  if (!jar.mainClass) return exe;
  return { ...jar, name: exe?.name ?? jar.name, version: exe?.version ?? jar.version, icon: exe?.icon ?? jar.icon };
}

/** How to read the file that starts with `head`, if it is a program. */
export function readerFor(path: string, head: Buffer): Reader | undefined {
  if (isElf(head)) return { bytes: BINARY_BYTES, read: readElf };
  const stem = (): string => parseFileName(path).stem;
  if (/\.exe$/i.test(path) && isWindows(head)) return { bytes: BINARY_BYTES, read: (bytes) => readExe(bytes, stem()) };
  if (/\.jar$/i.test(path)) return { bytes: BINARY_BYTES, read: (bytes) => readJar(bytes, stem()) };
  return isScript(head) || /\.(py|sh)$/.test(path) ? { bytes: SCRIPT_BYTES, read: readScript } : undefined;
}
