import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { ExitCode } from "../exit-code.ts";

export function checkVacant(folder: string, fix = "Choose another with --folder."): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    const what = `${quote(folder)} already exists and is not an empty folder.`;
    const explanation = { what, consequence: "Nothing was written.", fix };
    throw new ExplainedError(explanation, ExitCode.usage);
  }
}

/** Writes all the files or none, and never over anything. */
export function writeFolder(folder: string, files: Record<string, string>): void {
  checkVacant(folder);
  // An existing folder stays the same folder, since a shell may be standing in it.
  const draft = existsSync(folder) ? folder : `${resolve(folder)}.${process.pid}.part`;
  mkdirSync(draft, { recursive: true });
  try {
    for (const [name, text] of Object.entries(files)) {
      writeFileSync(join(draft, name), text, { mode: name.endsWith(".sh") ? 0o755 : 0o644 });
    }
    if (draft !== folder) renameSync(draft, folder);
  } catch (error) {
    for (const name of draft === folder ? Object.keys(files) : [""])
      rmSync(join(draft, name), { recursive: true, force: true });
    throw error;
  }
}
