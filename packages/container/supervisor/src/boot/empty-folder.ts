import { lstatSync, readdirSync, rmdirSync, unlinkSync } from "node:fs";
import { readMounts } from "@baseimage-gui/files";

/** Names need not be UTF-8, so paths are held here as Latin-1, one character for each byte. */
const toLatin1 = (path: string): string => Buffer.from(path).toString("latin1");
const bytes = (path: string): Buffer => Buffer.from(path, "latin1");

function ignoringErrors(action: () => void): void {
  try {
    action();
  } catch {
    // Someone else's file, or a read-only one: it stays.
  }
}

function remove(path: string, spared: Set<string>): void {
  if (spared.has(path)) return;
  ignoringErrors(() => {
    const stats = lstatSync(bytes(path), { throwIfNoEntry: false });
    if (!stats) return;
    if (!stats.isDirectory()) return unlinkSync(bytes(path));
    removeContents(path, spared);
    rmdirSync(bytes(path));
  });
}

function removeContents(folder: string, spared: Set<string>): void {
  for (const name of readdirSync(bytes(folder), "latin1")) remove(`${folder}/${name}`, spared);
}

const mountPointsAnd = (paths: string[]): Set<string> =>
  new Set([...readMounts().map(({ point }) => point), ...paths].map(toLatin1));

/** Removes what it can of a path that has no links above it. It follows no link, and leaves mounts alone. */
export function removeTree(path: string): void {
  remove(toLatin1(path), mountPointsAnd([]));
}

/** The same for what is in a folder, but for the names in `keep`. */
export function emptyFolder(folder: string, keep: string[] = []): void {
  ignoringErrors(() => removeContents(toLatin1(folder), mountPointsAnd(keep.map((name) => `${folder}/${name}`))));
}
