import { spawnSync } from "node:child_process";
import { constants, mkdtempSync, openSync, rmSync } from "node:fs";

export interface Pipe {
  read: number;
  write: number;
}

const BATCH = 12;
const spare: Pipe[] = [];

/**
 * A real pipe. Node gives its children sockets, on which a script's `> /dev/stderr` fails. It has no call for
 * pipes, so these are named ones, made a batch at a time and unlinked.
 */
export function openPipe(): Pipe {
  if (spare.length === 0) {
    const folder = mkdtempSync("/tmp/.cinit-pipes-");
    const paths = Array.from({ length: BATCH }, (_, index) => `${folder}/${index}`);
    // The second folder serves unit tests, which run outside an image.
    const made = spawnSync("mkfifo", ["-m", "666", ...paths], { env: { PATH: "/opt/base/libexec:/usr/bin" } });
    if (made.status !== 0) throw new Error(`mkfifo failed: ${made.error ?? made.stderr}`);
    for (const path of paths) {
      spare.push({ read: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), write: openSync(path, "w") });
    }
    rmSync(folder, { recursive: true });
  }
  return spare.pop() as Pipe;
}
