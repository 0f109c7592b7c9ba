import { lchownSync, lstatSync, readdirSync, realpathSync } from "node:fs";
import { type Explanation, errorCode, quote } from "@baseimage-gui/errors";
import { isWithin, type Mount, readMounts } from "@baseimage-gui/files";
import { type Entry, listForeignFiles } from "./foreign-files.ts";

export interface OwnershipRequest {
  target: string;
  uid: number;
  gid: number;
  recursive: boolean;
  /** A change of owner would take that bit away. */
  sparesSetuid?: boolean;
  signal?: AbortSignal;
  /** Told how many files have been changed so far. */
  onChange?(count: number): void;
}

export interface OwnershipResult {
  changes: number;
  failures: number;
  firstFailure: string | undefined;
  /** On the files that were left on purpose. */
  warnings: Explanation[];
}

const [SETUID, SETGID_PROGRAM] = [0o4000, 0o2010];
const MOST_FOLDERS = 50;

export const mountsBelow = (folder: string): Mount[] =>
  readMounts().filter(({ point }) => point !== folder && isWithin(point, folder));

export function ownerOf(path: string): number | undefined {
  try {
    return lstatSync(path).uid;
  } catch {
    // A share that keeps root out, or that has gone away.
    return undefined;
  }
}

/** It is root's and holds no data, like what an engine makes for a missing source, or a new disk with its lost+found. */
export function isUnused(point: string): boolean {
  const paths = [point];
  try {
    for (const path of paths) {
      const stats = lstatSync(path);
      if (stats.uid !== 0 || paths.length > MOST_FOLDERS) return false;
      if (!stats.isDirectory()) return path === point && stats.isFile() && stats.size === 0;
      const inside = readdirSync(path).map((name) => `${path}/${name}`);
      paths.push(...inside.slice(0, MOST_FOLDERS).filter((each) => !readMounts().some(({ point }) => point === each)));
    }
    return true;
  } catch {
    return false;
  }
}

function explainLeft(paths: Buffer[], trait: string, harm: string, fix: string): Explanation[] {
  if (paths.length === 0) return [];
  const others = paths.length > 1 ? ` So it is with ${paths.length - 1} more.` : "";
  const what = `${quote(String(paths[0]))} ${trait}.${others}`;
  return [{ what, consequence: `Such a file keeps its owner, since ${harm}.`, fix }];
}

/**
 * Changes only what has another owner or group, and follows no link below the target. A mount below it keeps its
 * owners, except that what root has put in an unused one or in the user's own is handed over.
 */
export async function takeOwnership(request: OwnershipRequest): Promise<OwnershipResult> {
  const { uid, gid, recursive, sparesSetuid, signal, onChange } = request;
  const result: OwnershipResult = { changes: 0, failures: 0, firstFailure: undefined, warnings: [] };
  const onError = (reason: string): void => {
    result.failures++;
    result.firstFailure ??= reason;
  };
  const change = (path: Buffer): void => {
    try {
      lchownSync(path, uid, gid);
      result.changes++;
      onChange?.(result.changes);
    } catch (error) {
      if (errorCode(error) !== "ENOENT") onError(`${errorCode(error)} on ${JSON.stringify(path.toString())}`);
    }
  };

  const privileged: Buffer[] = [];
  /** The files of which not every hard link has been met yet. */
  const linked = new Map<string, { path: Buffer; met: number }>();
  const onEntry = ({ path, isFolder, mode, links, inode }: Entry): void => {
    const met = (linked.get(inode)?.met ?? 0) + 1;
    const isPrivileged = !isFolder && (mode & SETUID || (mode & SETGID_PROGRAM) === SETGID_PROGRAM);
    if (isPrivileged && sparesSetuid) privileged.push(path);
    else if (!isFolder && met < links) linked.set(inode, { path, met });
    else {
      linked.delete(inode);
      change(path);
    }
  };

  const target = realpathSync(request.target);
  const isTaken = ({ point, isReadOnly }: Mount): boolean =>
    recursive && uid !== 0 && !isReadOnly && (ownerOf(point) === uid || isUnused(point));
  const takenMounts = mountsBelow(target).filter(isTaken);
  for (const root of [target, ...takenMounts.map(({ point }) => point)]) {
    const skipped = mountsBelow(root).map(({ point }) => point);
    const isRootsOnly = root !== target;
    await listForeignFiles({ root, skipped, recursive, uid, gid, isRootsOnly, signal, onEntry, onError });
  }
  if (signal?.aborted) return result;

  const shared = [...linked.values()].map(({ path }) => path);
  const copyIt = "If the application has to change it, put a copy in its place.";
  result.warnings.push(
    ...explainLeft(shared, `has a hard link outside ${target}`, "that one would change too", copyIt),
    ...explainLeft(privileged, "is setuid or setgid", "it would lose that", "If you do not need the bit, clear it."),
  );
  return result;
}
