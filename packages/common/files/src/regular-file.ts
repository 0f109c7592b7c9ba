import { closeSync, constants, fstatSync, openSync, readFileSync } from "node:fs";

const refuse = (code: string, message: string): Error => Object.assign(new Error(`${code}: ${message}`), { code });

/**
 * Reads a file in a place where others can write. Opening a named pipe in the usual way would wait for ever. Beside
 * the system's errors, it throws EISDIR for a folder, EINVAL for anything else that is no file, and EFBIG past `limit`.
 */
export function readRegularFile(path: string, limit: number): Buffer {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  try {
    const stats = fstatSync(descriptor);
    if (stats.isDirectory()) throw refuse("EISDIR", `${path} is a folder`);
    if (!stats.isFile()) throw refuse("EINVAL", `${path} is not a regular file`);
    if (stats.size > limit) throw refuse("EFBIG", `${path} has ${stats.size} bytes, and the limit is ${limit}`);
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
