import { renameSync, rmSync, symlinkSync } from "node:fs";

/** Puts a symbolic link in place of whatever file or link is at `path`, in one step. */
export function setLink(path: string, target: string): void {
  const draft = `${path}.${Math.random().toString(36).slice(2)}.new`;
  symlinkSync(target, draft);
  try {
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
