import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";
import type { Log } from "../log.ts";

/** In /proc/PID/stat, counted from the field after the program's name. */
const ENVIRONMENT_START = 47;

/** /proc/PID/environ shows the memory in which a process got its variables, whatever it has set since. */
export function eraseFromOwnProcess(names: string[], log: Log): void {
  const block = readFileSync("/proc/self/environ", "latin1");
  const found = [...block.matchAll(/(?<=^|\0)([^=\0]+)=([^\0]+)/g)].filter(([, name]) =>
    names.includes(name as string),
  );
  if (found.length === 0) return;
  try {
    const stat = readFileSync("/proc/self/stat", "latin1");
    const start = Number(stat.slice(stat.lastIndexOf(")") + 2).split(" ")[ENVIRONMENT_START]);
    const memory = openSync("/proc/self/mem", "r+");
    for (const { 0: pair, index } of found) writeSync(memory, Buffer.alloc(pair.length), 0, pair.length, start + index);
    closeSync(memory);
  } catch (error) {
    log.warn({
      what: `The supervisor cannot erase ${found.map(([, name]) => name).join(", ")} from its process (${errorCode(error)}).`,
      consequence: `The application can read that in /proc/${process.pid}/environ.`,
      fix: "Start the container as root, with USER_ID in place of --user.",
    });
  }
}
