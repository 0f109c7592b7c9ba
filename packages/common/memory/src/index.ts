import { readFileSync, writeFile } from "node:fs";
import { totalmem } from "node:os";

/** A collection takes about 20 ms. */
const BYTES_FOR_COLLECTION = 24 * 1024 * 1024;

let garbageBytes = 0;
let collect: (() => void) | undefined;

/** In bytes: its limit, or else what the machine has. */
export const containerMemory = (): number => Math.min(process.constrainedMemory() || Infinity, totalmem());

/** The X server, the compositor and a maximised window hold several copies of each pixel. 400 MB thus allow 4K. */
export const MEMORY_A_PIXEL = 48;

/** Of control groups 2 and 1. */
const COUNTERS = ["/sys/fs/cgroup/memory.events", "/sys/fs/cgroup/memory/memory.oom_control"];

/** How many processes the kernel has killed because the container ran out of memory. */
export function countOomKills(): number {
  for (const path of COUNTERS) {
    try {
      return Number(/^oom_kill (\d+)/m.exec(readFileSync(path, "latin1"))?.[1] ?? 0);
    } catch {
      // The other version is in use, or the engine shows neither.
    }
  }
  return 0;
}

/** For a helper process: should memory run out, the kernel kills it, and not the application or the X server. */
export const preferForOomKill = (): void => writeFile("/proc/self/oom_score_adj", "1000", () => {});

/**
 * Says that about so many bytes will be garbage after this turn of the event loop, and resolves once that is seen to.
 * V8 would let hundreds of megabytes pile up, and the kernel would kill a process of a small container first.
 */
export async function noteGarbage(bytes: number): Promise<void> {
  garbageBytes += bytes;
  if (garbageBytes < BYTES_FOR_COLLECTION) return;
  garbageBytes = 0;
  await new Promise((resolve) => setImmediate(resolve));
  // Imports would cost every start time and memory.
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  collect ??= process.getBuiltinModule("node:vm").runInNewContext("gc") as () => void;
  collect();
}
