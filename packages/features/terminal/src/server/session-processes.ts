import { readdir, readFile } from "node:fs/promises";
import { setTimeout as delay } from "node:timers/promises";

const GRACE_MS = 2000;

async function sessionOf(pid: string): Promise<number> {
  const status = await readFile(`/proc/${pid}/stat`, "latin1").catch(() => "");
  // After the program's name, which may hold anything: state, parent, group, session.
  return Number(status.slice(status.lastIndexOf(")") + 2).split(" ")[3]);
}

/** Whether there was any process to get the signal. */
async function signalSession(session: number, signal: NodeJS.Signals): Promise<boolean> {
  let found = false;
  for (const pid of (await readdir("/proc")).filter((name) => /^\d+$/.test(name))) {
    if ((await sessionOf(pid)) !== session) continue;
    try {
      found = process.kill(Number(pid), signal);
    } catch {
      // It has ended meanwhile, or belongs to another user.
    }
  }
  return found;
}

/** A shell gives each job a process group of its own, so only the session covers them all. */
export async function endSession(session: number): Promise<void> {
  if (!(await signalSession(session, "SIGHUP"))) return;
  await delay(GRACE_MS);
  await signalSession(session, "SIGKILL");
}
