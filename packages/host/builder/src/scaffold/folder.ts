import {
  chmodSync,
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import type { Entry } from "../build/context.ts";
import { ExitCode } from "../exit-code.ts";
import { SOFTWARE_FOLDER } from "./application.ts";

export function checkVacant(folder: string, fix = "Choose another with --folder."): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    const what = `${quote(folder)} already exists and is not an empty folder.`;
    const explanation = { what, consequence: "Nothing was written.", fix };
    throw new ExplainedError(explanation, ExitCode.usage);
  }
}

function copy({ name, source, type, mode, linkname = "" }: Entry, folder: string): void {
  const target = join(folder, name);
  if (type === "directory") mkdirSync(target);
  else if (type === "symlink") symlinkSync(linkname, target);
  else {
    copyFileSync(source, target, constants.COPYFILE_FICLONE);
    chmodSync(target, mode);
  }
}

/** Writes all the files or none, and never over anything. `copies` go into SOFTWARE_FOLDER. */
export function writeFolder(folder: string, files: Record<string, string | Uint8Array>, copies: Entry[] = []): void {
  checkVacant(folder);
  // An existing folder stays the same folder, since a shell may be standing in it.
  const draft = existsSync(folder) ? folder : `${resolve(folder)}.${process.pid}.part`;
  mkdirSync(draft, { recursive: true });
  try {
    if (copies.length > 0) mkdirSync(join(draft, SOFTWARE_FOLDER));
    for (const entry of copies) copy(entry, join(draft, SOFTWARE_FOLDER));
    for (const [name, content] of Object.entries(files)) {
      writeFileSync(join(draft, name), content, { mode: name.endsWith(".sh") ? 0o755 : 0o644 });
    }
    if (draft !== folder) renameSync(draft, folder);
  } catch (error) {
    for (const name of draft === folder ? [...Object.keys(files), SOFTWARE_FOLDER] : [""])
      rmSync(join(draft, name), { recursive: true, force: true });
    throw error;
  }
}
