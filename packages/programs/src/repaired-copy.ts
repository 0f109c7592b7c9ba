import { chmodSync, existsSync, mkdtempSync, statSync } from "node:fs";
import { readTextFile, writeFileAtomically } from "@baseimage-gui/files";

let folder = "";

/** A copy of a script as plain UTF-8 with "\n" line ends, no more readable than the script itself. */
export function repairedCopy(path: string, consequence: string): string {
  // /tmp is emptied during the start.
  if (!existsSync(folder)) {
    folder = mkdtempSync("/tmp/.scripts-");
    chmodSync(folder, 0o711);
  }
  const copy = `${folder}/${encodeURIComponent(path).slice(-200)}`;
  const text = readTextFile(path, consequence) ?? "";
  const { mode, uid, gid } = statSync(path);
  try {
    writeFileAtomically(copy, text, { mode: mode & 0o444, owner: { uid, gid } });
  } catch {
    // Without the right to give files away, there is only one user to run it.
    writeFileAtomically(copy, text, { mode: 0o400 | (mode & 0o004) });
  }
  return copy;
}
