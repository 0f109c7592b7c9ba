import {
  closeSync,
  constants,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readFileSync,
  realpathSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { ExplainedError, errorCode } from "@baseimage-gui/errors";
import { Draft } from "@baseimage-gui/files";
import { lockPatiently } from "./lock.ts";
import { FEWER_USERS, HTPASSWD_LIMIT } from "./rules.ts";

export const UNCHANGED = "Nothing has changed.";
const APPLICATION_USER = "app";

/**
 * This runs as root in a folder where the application can plant links, move root's, and change what they lead
 * through. A link is therefore followed without root's rights, and from here on none is followed at all.
 */
export function resolveDatabase(path: string): string {
  const stats = lstatSync(path);
  if (!stats.isSymbolicLink()) return path;
  if (process.getuid?.() === 0) {
    process.setgroups?.([]);
    process.setgid?.(stats.uid === 0 ? APPLICATION_USER : stats.gid);
    process.setuid?.(stats.uid === 0 ? APPLICATION_USER : stats.uid);
  }
  return realpathSync(path);
}

function withFile<Result>(path: string, access: number, use: (descriptor: number, stats: Stats) => Result): Result {
  const descriptor = openSync(path, access | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    return use(descriptor, fstatSync(descriptor));
  } finally {
    closeSync(descriptor);
  }
}

const refusal = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: UNCHANGED, fix });

export function readDatabase(path: string): { bytes: Buffer; stats: Stats } {
  return withFile(path, constants.O_RDONLY, (descriptor, stats) => {
    if (stats.isFile() && stats.size <= HTPASSWD_LIMIT) return { bytes: readFileSync(descriptor), stats };
    if (stats.isFile()) throw refusal(`${path} is over the limit of ${HTPASSWD_LIMIT} bytes.`, FEWER_USERS);
    throw refusal(`${path} is not a regular file.`, "Check what is there.");
  });
}

/** For a file that is mounted by itself, and so cannot be replaced. It grows first, so a full disk spoils nothing. */
function writeOver(path: string, bytes: Buffer, oldSize: number, checkStillAlone: () => void): void {
  withFile(path, constants.O_WRONLY | constants.O_APPEND, (descriptor) => {
    try {
      writeFileSync(descriptor, Buffer.alloc(Math.max(0, bytes.length - oldSize), "\n"));
    } catch (error) {
      ftruncateSync(descriptor, oldSize);
      throw error;
    }
  });
  withFile(path, constants.O_WRONLY, (descriptor) => {
    checkStillAlone();
    // Empty lines cover the rest, in case this is killed before it can shorten the file.
    writeFileSync(descriptor, Buffer.concat([bytes, Buffer.alloc(Math.max(0, oldSize - bytes.length), "\n")]));
    ftruncateSync(descriptor, bytes.length);
    fsyncSync(descriptor);
  });
}

/**
 * A lock runs out while its holder is paused, so the draft is what guards the change. Each writer makes its own,
 * removes all others, and only then reads the file. Of two that overlap, the first has no draft left to commit.
 */
function rewrite(path: string, draft: Draft, change: (bytes: Buffer) => Buffer): void {
  const overtaken = refusal(`Another program wrote ${path} while this one was held up.`, "Run the command again.");
  draft.removeOthers();
  const { bytes: before, stats } = readDatabase(path);
  const bytes = change(before);
  if (bytes.length > HTPASSWD_LIMIT) {
    throw refusal(`${path} would grow past its limit of ${HTPASSWD_LIMIT} bytes.`, "Remove some users.");
  }
  const options = { durable: true, ...(process.getuid?.() === 0 && { owner: stats }) };
  const checkStillAlone = (): void => {
    if (!draft.exists) throw overtaken;
  };
  const checkUnchanged = (): void => {
    // An editor knows nothing of drafts.
    if (!readDatabase(path).bytes.equals(before)) throw overtaken;
  };
  try {
    draft.write(bytes, options);
    checkUnchanged();
    draft.commit(options);
  } catch (error) {
    const code = errorCode(error) ?? "";
    if (code === "ENOENT") throw overtaken;
    // A user can be removed on a full disk too.
    const fitsInPlace = ["ENOSPC", "EDQUOT"].includes(code) && bytes.length <= before.length;
    if (code !== "EBUSY" && !fitsInPlace) throw error;
    checkUnchanged();
    writeOver(path, bytes, stats.size, checkStillAlone);
  }
}

/** Rewrites the file, while no other webauth-user does. */
export async function changeDatabase(path: string, change: (bytes: Buffer) => Buffer): Promise<void> {
  const release = await lockPatiently(path).catch((error) => {
    if (!["ELOCKED", "ENOTDIR", "ENOTEMPTY"].includes(errorCode(error) ?? "")) throw error;
    throw refusal(`${path}.lock is in the way.`, "If no other webauth-user is running, remove it.");
  });
  let draft: Draft | undefined;
  try {
    draft = new Draft(path, 0o600);
    rewrite(path, draft, change);
  } finally {
    draft?.close();
    await release();
  }
}
