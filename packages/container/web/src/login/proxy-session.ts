import type { EventEmitter } from "node:events";

/** Node takes a longer delay for 1 ms. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A proxy never tells us that someone's access has ended, so an open socket has to pass it again now and then. */
export function endAfter(ms: number, connection: EventEmitter): AbortSignal {
  const ending = new AbortController();
  const timer = setTimeout(() => ending.abort(), Math.min(ms, LONGEST_TIMER_MS));
  connection.once("close", () => clearTimeout(timer));
  return ending.signal;
}
