import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readFileSync,
  realpathSync,
  type Stats,
  writeSync,
} from "node:fs";
import { ExplainedError, errorCode } from "@baseimage-gui/errors";
import { decodeText, TEXT_FILE_LIMIT, writeFileAtomically } from "@baseimage-gui/files";
import { lock } from "proper-lockfile";

export const UNCHANGED = "Nothing has changed.";
const PATIENCE = { retries: 300, factor: 1, minTimeout: 50, randomize: true };

/**
 * This runs as root in a folder where the application can plant links. A link is therefore followed only with
 * its owner's rights, and from here on none is followed at all.
 */
export function resolveDatabase(path: string): string {
  const stats = lstatSync(path);
  if (!stats.isSymbolicLink()) return path;
  if (process.getuid?.() === 0 && stats.uid !== 0) {
    process.setgroups?.([]);
    process.setgid?.(stats.gid);
    process.setuid?.(stats.uid);
  }
  const target = realpathSync(path);
  const now = lstatSync(path);
  if (now.ino !== stats.ino || now.ctimeMs !== stats.ctimeMs) throw new Error(`${path} has just been replaced.`);
  return target;
}

function withFile<Result>(path: string, access: number, use: (descriptor: number, stats: Stats) => Result): Result {
  const descriptor = openSync(path, access | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    return use(descriptor, fstatSync(descriptor));
  } finally {
    closeSync(descriptor);
  }
}

export function readDatabase(path: string): { text: string; stats: Stats } {
  return withFile(path, constants.O_RDONLY, (descriptor, stats) => {
    const text = stats.isFile() && stats.size <= TEXT_FILE_LIMIT ? decodeText(readFileSync(descriptor)) : undefined;
    if (text !== undefined) return { text, stats };
    const what = `${path} is not a file of UTF-8 or UTF-16 text, of up to ${TEXT_FILE_LIMIT} bytes.`;
    throw new ExplainedError({ what, consequence: UNCHANGED, fix: "Check what is there, and save it as UTF-8." });
  });
}

function write(path: string, text: string, { uid, gid }: Stats): void {
  try {
    const owner = process.getuid?.() === 0 ? { owner: { uid, gid } } : {};
    writeFileAtomically(path, text, { mode: 0o600, durable: true, ...owner });
  } catch (error) {
    if (errorCode(error) !== "EBUSY") throw error;
    // A file that is mounted by itself cannot be replaced, only written over.
    withFile(path, constants.O_WRONLY, (descriptor) => ftruncateSync(descriptor, writeSync(descriptor, text)));
  }
}

/** Rewrites the file, while no other webauth-user does. */
export async function changeDatabase(path: string, change: (text: string) => string): Promise<void> {
  const release = await lock(path, { realpath: false, retries: PATIENCE });
  try {
    const { text, stats } = readDatabase(path);
    write(path, change(text), stats);
  } finally {
    await release();
  }
}
