import { getSystemErrorName } from "node:util";
import { type Address, koffi, library } from "./native.ts";

const libc = library("libc.so.6");
const shmget = libc.func("int shmget(int key, size_t size, int flags)");
const shmat = libc.func<Address>("void *shmat(int id, void *at, int flags)");
const shmctl = libc.func("int shmctl(int id, int command, void *details)");
const [IPC_PRIVATE, IPC_CREAT, IPC_RMID] = [0, 0o1000, 0];

/** System V's kind, which needs no file, and so works on a read-only file system. It lasts as long as the process. */
export function shareMemory(length: number): { id: number; bytes: ArrayBuffer } {
  const id = shmget(IPC_PRIVATE, length, IPC_CREAT | 0o600);
  if (id < 0) throw new Error(`shared memory was refused (${getSystemErrorName(-koffi.errno())})`);
  const address = shmat(id, null, 0);
  // It goes with its last user, even a killed one. Until then, Linux still lets the X server attach it.
  shmctl(id, IPC_RMID, null);
  return { id, bytes: koffi.view(address, length) };
}
