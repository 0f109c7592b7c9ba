import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { errorCode } from "@baseimage-gui/errors";
import { deputy } from "./handover.ts";
import { actAs } from "./identity/identity.ts";

/** No event tells of the end of a process that is not our child. */
export const EXIT_POLL_MS = 10;
const SIGTERM_BIT = 1n << 14n;
const PF_EXITING = 0x4;
const TICK_MS = 10;
const MOST_LISTINGS = 5;

export interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
  session: number;
  name: string;
  /** In milliseconds since the host started. */
  startedAt: number;
}

export function readProcessFile(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

/** From the state on. The name before it, in brackets, may hold anything. */
const fieldsOf = (stat: string): string[] => stat.slice(stat.lastIndexOf(")") + 2).split(" ");
const startIn = (fields: string[]): number => Number(fields[19] ?? 0) * TICK_MS;

/** Undefined for a zombie. */
export function parseStat(stat: string): ProcessEntry | undefined {
  const fields = fieldsOf(stat);
  const [state, parent, group, session] = fields;
  if (!state || state === "Z" || state === "X") return undefined;
  return {
    ...{ pid: Number.parseInt(stat, 10), parent: Number(parent), group: Number(group), session: Number(session) },
    name: stat.slice(stat.indexOf("(") + 1, stat.lastIndexOf(")")),
    startedAt: startIn(fields),
  };
}

export const readEntry = (pid: number | string): ProcessEntry | undefined => parseStat(readProcessFile(pid, "stat"));

/** Also for a zombie. */
export const startOf = (pid: number): number => startIn(fieldsOf(readProcessFile(pid, "stat")));

/** The time tells it from a later process with the same number. */
export const isRunning = ({ pid, startedAt }: Pick<ProcessEntry, "pid" | "startedAt">): boolean =>
  readEntry(pid)?.startedAt === startedAt;

/** True from the moment that the kernel begins to take the process apart, which is well before its parent hears of it. */
export function isExiting(pid: number): boolean {
  const flags = fieldsOf(readProcessFile(pid, "stat"))[6];
  return flags === undefined || (Number(flags) & PF_EXITING) !== 0;
}

export const listPids = (): number[] => readdirSync("/proc").map(Number).filter(Boolean);

/** A process that ends while this reads may just have forked, so then the folder is listed again. */
function listProcesses(): ProcessEntry[] {
  const found = new Map<string, ProcessEntry | undefined>();
  for (let listings = 0; listings < MOST_LISTINGS; listings++) {
    const names = readdirSync("/proc").filter((name) => /^\d+$/.test(name) && !found.has(name));
    for (const name of names) found.set(name, readEntry(name));
    if (names.every((name) => found.get(name))) break;
  }
  return [...found.values()].filter((entry) => entry !== undefined);
}

/**
 * What this container started: everything below our parent, tini, which adopts the orphans. With a shared process
 * namespace, "all processes" would be the neighbours' too.
 */
export function listOffspringEntries(): ProcessEntry[] {
  const all = listProcesses();
  const family = new Set([process.ppid]);
  for (const ancestor of family) {
    for (const { pid, parent } of all) if (parent === ancestor) family.add(pid);
  }
  return all.filter(({ pid }) => family.has(pid) && ![process.ppid, process.pid, deputy].includes(pid));
}

export const listOffspring = (): number[] => listOffspringEntries().map(({ pid }) => pid);

/** A negative `pid` is a process group. */
export function sendSignal(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (errorCode(error) !== "EPERM") return;
    // Without the capability KILL, root may still signal a process as that process's user.
    const uid = Number(/^Uid:\s*(\d+)/m.exec(readProcessFile(Math.abs(pid), "status"))?.[1] ?? 0);
    try {
      actAs({ uid, gid: 0, groups: [] }, () => process.kill(pid, signal));
    } catch {
      // It has ended meanwhile, or is out of reach.
    }
  }
}

/** True for a script that neither `exec`s its program nor traps SIGTERM. */
function isHeedlessShell(pid: number): boolean {
  const caught = BigInt(`0x${/^SigCgt:\s*(\w+)/m.exec(readProcessFile(pid, "status"))?.[1] ?? 0}`);
  return (caught & SIGTERM_BIT) === 0n && /^([^\0]*\/)?(ba|da|a)?sh\0/.test(readProcessFile(pid, "cmdline"));
}

/**
 * SIGTERM for a process that may need to save. A heedless shell would die at once, and its terminal's SIGHUP would
 * take the real program with it. So the shell is held still while the program gets the SIGTERM.
 */
export async function askToEnd(leader: number, ended: AbortSignal): Promise<void> {
  const others = (): ProcessEntry[] => listProcesses().filter(({ pid, group }) => group === leader && pid !== leader);
  if (!isHeedlessShell(leader)) return sendSignal(leader, "SIGTERM");
  sendSignal(leader, "SIGSTOP");
  for (const { pid } of others()) sendSignal(pid, "SIGTERM");
  while (!ended.aborted && others().length > 0) await delay(EXIT_POLL_MS);
  if (ended.aborted) return;
  sendSignal(leader, "SIGTERM");
  sendSignal(leader, "SIGCONT");
}
