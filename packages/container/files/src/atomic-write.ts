import { closeSync, fchownSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setMode } from "./set-mode.ts";

export interface WriteOptions {
  mode?: number;
  owner?: { uid: number; gid: number };
  /** Wait for the disk, so that a power cut leaves the old file or the new. For what must outlast the container. */
  durable?: boolean;
}

/** Readers see the old file or the new one, never a part. A symbolic link at `path` is replaced, not followed. */
export function writeFileAtomically(path: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  const { mode = 0o644, owner, durable = false } = options;
  const draft = join(dirname(path), `.${basename(path)}.${Math.random().toString(36).slice(2)}.new`);
  const descriptor = openSync(draft, "wx", mode);
  try {
    writeFileSync(descriptor, content);
    // A share that keeps no modes keeps no owners either.
    if (setMode(descriptor, mode) && owner) fchownSync(descriptor, owner.uid, owner.gid);
    if (durable) fsyncSync(descriptor);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  } finally {
    closeSync(descriptor);
  }
}
