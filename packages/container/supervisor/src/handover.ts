// This process's side of its talk with /init, on two pipes. /init starts it, and only then becomes tini, so that one
// start of Node serves for both the environment and the supervision.
import { closeSync, readSync, rmSync, writeSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";

const [TO_INIT, FROM_INIT] = [3, 4];

/** The shell below tini that stands in for this process, and so is no part of what has to be stopped. */
export let deputy: number | undefined;

/** Tells /init that signals may be sent now. */
export function announceListening(pipes: string): void {
  writeSync(TO_INIT, "\n");
  for (const end of ["up", "down"]) rmSync(`${pipes}.${end}`, { force: true });
}

/** Resolves once PID 1 has the saved environment and adopts orphans, and a stop that /init held has arrived. */
export async function handOverEnvironment(): Promise<void> {
  writeSync(TO_INIT, "\n");
  const line = Buffer.alloc(16);
  deputy = Number(line.toString("latin1", 0, readSync(FROM_INIT, line)));
  closeSync(FROM_INIT);
  // /init has ended, and has said why.
  if (!deputy) process.exit(1);
  process.on("exit", (code) => writeSync(TO_INIT, `${code}\n`));
  await nextTurn();
}
