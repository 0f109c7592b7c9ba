import { lstatSync, mkdirSync } from "node:fs";
import { isMountPoint, setMode } from "@baseimage-gui/files";
import { removeTree } from "../boot/empty-folder.ts";

/** Readies a folder in /tmp that a link in /etc leads to. The image leaves it open for `--user`; root closes it. */
export function claimFolder(path: string): void {
  const isRoot = process.getuid?.() === 0;
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (isMountPoint(path)) return;
  if (stats && (!stats.isDirectory() || (isRoot && stats.uid !== 0))) removeTree(path);
  mkdirSync(path, { recursive: true });
  if (isRoot) setMode(path, 0o755);
}
