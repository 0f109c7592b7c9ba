import {
  closeSync,
  existsSync,
  fchownSync,
  fsyncSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode } from "@baseimage-gui/errors";
import { setMode } from "./set-mode.ts";

export interface WriteOptions {
  mode?: number;
  owner?: { uid: number; gid: number };
  /** Wait for the disk, so that a power cut afterwards leaves the new file. For what must outlast the container. */
  durable?: boolean;
}

/** The name of the file that a draft of this name was to become. Undefined if it is no draft's name. */
export const targetOfDraft = (name: string): string | undefined => /^\.(.+)\.[0-9a-z]{6,}\.new$/s.exec(name)?.[1];

/** For the failure of a sync. Any other error only means that this disk cannot be asked to sync a folder. */
export const isLostWrite = (error: unknown): boolean => ["EIO", "ENOSPC", "EDQUOT"].includes(errorCode(error) ?? "");

/** Makes the names in a folder outlast a power cut. */
function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, "r");
    fsyncSync(descriptor);
  } catch (error) {
    if (isLostWrite(error)) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A hidden file beside `target`, which takes its place in one step. */
export class Draft {
  private readonly path: string;
  private readonly target: string;
  private readonly mode: number;
  private readonly descriptor: number;

  constructor(target: string, mode: number) {
    const suffix = Math.random().toString(36).slice(2).padEnd(6, "0");
    this.path = join(dirname(target), `.${basename(target)}.${suffix}.new`);
    this.target = target;
    this.mode = mode;
    this.descriptor = openSync(this.path, "wx", mode);
  }

  /** False once it has been committed, or another writer has removed it. */
  get exists(): boolean {
    return existsSync(this.path);
  }

  /** No other writer that has begun can then commit. */
  removeOthers(): void {
    removeDrafts(this.target, this.path);
  }

  write(content: string | Uint8Array, { owner, durable }: WriteOptions): void {
    writeFileSync(this.descriptor, content);
    // A share that keeps no modes keeps no owners either.
    if (setMode(this.descriptor, this.mode) && owner) fchownSync(this.descriptor, owner.uid, owner.gid);
    if (durable) fsyncSync(this.descriptor);
  }

  commit({ durable }: WriteOptions): void {
    renameSync(this.path, this.target);
    if (durable) syncFolder(dirname(this.target));
  }

  close(): void {
    closeSync(this.descriptor);
    if (this.exists) rmSync(this.path, { force: true });
  }
}

/** Removes the drafts of `target` that a killed writer has left. */
export function removeDrafts(target: string, spared?: string): void {
  for (const name of readdirSync(dirname(target))) {
    const path = join(dirname(target), name);
    if (targetOfDraft(name) === basename(target) && path !== spared) rmSync(path, { force: true });
  }
}

/** Readers see the old file or the new one, never a part. A symbolic link at `path` is replaced, not followed. */
export function writeFileAtomically(path: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  const draft = new Draft(path, options.mode ?? 0o644);
  try {
    draft.write(content, options);
    draft.commit(options);
  } finally {
    draft.close();
  }
}
