import { chmodSync, lstatSync, mkdtempSync, readFileSync, statSync } from "node:fs";
import { readTextFile, TEXT_FILE_LIMIT, writeFileAtomically } from "@baseimage-gui/files";

let folder = "";

function withPlainLineEnds(path: string, consequence: string): string | Buffer {
  try {
    return readTextFile(path, consequence) ?? "";
  } catch (error) {
    // A script in a legacy code page runs as it would with "\n" line ends: its other bytes stay as they are.
    const bytes = statSync(path).size <= TEXT_FILE_LIMIT ? readFileSync(path) : undefined;
    if (!bytes || bytes.includes(0)) throw error;
    return Buffer.from(bytes.toString("latin1").replace(/\r+\n/g, "\n"), "latin1");
  }
}

/** A copy of a script as plain UTF-8 with "\n" line ends, no more readable than the script itself. */
export function repairedCopy(path: string, consequence: string): string {
  // /tmp is emptied during the start, and then anyone may take the name.
  if (!folder || lstatSync(folder, { throwIfNoEntry: false })?.uid !== process.geteuid?.()) {
    folder = mkdtempSync("/tmp/.cinit-scripts-");
    chmodSync(folder, 0o711);
  }
  const copy = `${folder}/${encodeURIComponent(path).slice(-200)}`;
  const text = withPlainLineEnds(path, consequence);
  const { mode, uid, gid } = statSync(path);
  try {
    writeFileAtomically(copy, text, { mode: mode & 0o444, owner: { uid, gid } });
  } catch {
    // Without the right to give files away, there is only one user to run it.
    writeFileAtomically(copy, text, { mode: 0o400 | (mode & 0o004) });
  }
  return copy;
}
