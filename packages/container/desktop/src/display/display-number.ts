import { existsSync, readFileSync } from "node:fs";
import { NOT_STARTED as consequence, ExplainedError, quote } from "@baseimage-gui/errors";

export const SOCKET_FOLDER = "/tmp/.X11-unix";
const LAST_DISPLAY = 16;
const LISTENING = "00010000";

/** The displays with a listening socket in /proc/net/unix. Abstract ones count: clients try them first. */
export function parseBusyDisplays(table: string): Set<number> {
  const rows = table.split("\n").map((line) => line.trim().split(/\s+/));
  const numbers = rows.map(
    (fields) => fields[3] === LISTENING && /^@?\/tmp\/\.X11-unix\/X(\d+)$/.exec(fields[7] ?? "")?.[1],
  );
  return new Set(numbers.filter(Boolean).map(Number));
}

export function findFreeDisplay(): string {
  const busy = parseBusyDisplays(existsSync("/proc/net/unix") ? readFileSync("/proc/net/unix", "latin1") : "");
  for (let number = 0; number <= LAST_DISPLAY; number++) if (!busy.has(number)) return `:${number}`;
  const fix = "Set DISPLAY to a free one, such as :50, or give the container a network of its own.";
  throw new ExplainedError({
    what: `The displays :0 to :${LAST_DISPLAY} are all in use on this network.`,
    consequence,
    fix,
  });
}

export function displayNumber({ DISPLAY = "" }: Record<string, string>): number {
  const number = /^(?:unix)?:(\d{1,4})(?:\.0)?$/.exec(DISPLAY.trim())?.[1];
  if (number !== undefined) return Number(number);
  const fix = "Leave DISPLAY out: the container has its own X server, and picks a free number.";
  throw new ExplainedError({
    what: `DISPLAY is ${quote(DISPLAY)}, but it must be a local display such as :0.`,
    consequence,
    fix,
  });
}

export function displaySocket(environment: Record<string, string>): string {
  return `${SOCKET_FOLDER}/X${displayNumber(environment)}`;
}
