// How the API reaches files under the file manager's rules, without loading the file manager.
import type { Entry } from "../protocol.ts";

/** Each of these rejects with a `Refusal`, which has a system call's `code` and a sentence for the user. */
export interface FileAccess {
  /** Without a path, the folder that takes dropped files. */
  list(path: string | undefined): Promise<{ path: string; isWritable: boolean; entries: Entry[] }>;
  read(path: string, offset: number, length: number): Promise<{ size: number; bytes: Buffer }>;
  write(path: string, bytes: Buffer, overwrite: boolean): Promise<void>;
}

let current: FileAccess | undefined;

/** Undefined while the file manager is off. */
export const fileAccess = (): FileAccess | undefined => current;

export function setFileAccess(access: FileAccess): void {
  current = access;
}
