import { once } from "node:events";
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { NOT_STARTED as consequence, ExplainedError, errorCode, quote } from "@baseimage-gui/errors";
import { isMounted } from "@baseimage-gui/files";
import { shellQuote, textOf } from "@baseimage-gui/supervisor";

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

async function isListening(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, "connect");
    return true;
  } catch (error) {
    return errorCode(error) !== "ECONNREFUSED";
  } finally {
    socket.destroy();
  }
}

/** In a mount, a file or a live socket of that name is someone else's, even if it is on another network. */
export async function isSocketTaken(path: string): Promise<boolean> {
  if (!existsSync(path) || !isMounted(path)) return false;
  return !lstatSync(path).isSocket() || isListening(path);
}

/** A mounted /tmp tells which display its last start had. Any other's socket is not ours to replace. */
function isOthersLeftover(number: number): boolean {
  if (!existsSync(`${SOCKET_FOLDER}/X${number}`) || !isMounted("/tmp")) return false;
  return !textOf("/tmp/.cont-env-internal").includes(`export DISPLAY=${shellQuote(`:${number}`)}\n`);
}

export async function findFreeDisplay(): Promise<string> {
  const busy = parseBusyDisplays(existsSync("/proc/net/unix") ? readFileSync("/proc/net/unix", "latin1") : "");
  for (let number = 0; number <= LAST_DISPLAY; number++) {
    const isTaken =
      busy.has(number) || isOthersLeftover(number) || (await isSocketTaken(`${SOCKET_FOLDER}/X${number}`));
    if (!isTaken) return `:${number}`;
  }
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
