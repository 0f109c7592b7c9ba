import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { errorCode } from "@baseimage-gui/errors";
import { deputy } from "./handover.ts";
import { actAs } from "./identity/identity.ts";

/** No event tells of the end of a process that is not our child. */
export const EXIT_POLL_MS = 10;
const SIGTERM_BIT = 1n << 14n;

export interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
}

function readProcessFile(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

/** Undefined for a zombie. The name, in brackets, may hold anything. */
export function parseStat(stat: string): ProcessEntry | undefined {
  const [state, parent, group] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  if (!state || state === "Z" || state === "X") return undefined;
  return { pid: Number.parseInt(stat, 10), parent: Number(parent), group: Number(group) };
}

function listProcesses(): ProcessEntry[] {
  return readdirSync("/proc").flatMap((name) =>
    /^\d+$/.test(name) ? (parseStat(readProcessFile(name, "stat")) ?? []) : [],
  );
}

/**
 * What this container started: everything below our parent, tini, which adopts the orphans. With a shared process
 * namespace, "all processes" would be the neighbours' too.
 */
export function listOffspring(): number[] {
  const all = listProcesses();
  const family = new Set([process.ppid]);
  for (const ancestor of family) {
    for (const { pid, parent } of all) if (parent === ancestor) family.add(pid);
  }
  return [...family].filter((pid) => ![process.ppid, process.pid, deputy].includes(pid));
}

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
