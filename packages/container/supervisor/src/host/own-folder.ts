import { lstatSync, mkdirSync, rmSync } from "node:fs";
import { setMode } from "@baseimage-gui/files";

/** Readies a folder in /tmp that a link in /etc leads to. The image leaves it open for `--user`; root closes it. */
export function claimFolder(path: string): void {
  const isRoot = process.getuid?.() === 0;
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats && (!stats.isDirectory() || (isRoot && stats.uid !== 0))) rmSync(path, { recursive: true });
  mkdirSync(path, { recursive: true });
  if (isRoot) setMode(path, 0o755);
}
