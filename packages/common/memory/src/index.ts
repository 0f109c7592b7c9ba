import { totalmem } from "node:os";

/** In bytes: its limit, or else what the machine has. */
export const containerMemory = (): number => Math.min(process.constrainedMemory() || Infinity, totalmem());

/** An input of this size leaves enough behind to be worth a collection, which takes about 20 ms. */
export const LARGE_INPUT_BYTES = 1024 * 1024;

let collect: (() => void) | undefined;

/** V8 would let hundreds of megabytes pile up first, and the kernel would end a process of a small container. */
export function collectGarbage(): void {
  // Imports would cost every start time and memory.
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  collect ??= process.getBuiltinModule("node:vm").runInNewContext("gc") as () => void;
  collect();
}
