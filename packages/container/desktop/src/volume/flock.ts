// Node has no flock of its own. A lock that the program takes on our descriptor is ours until we close that.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";

const FLOCK = "/opt/base/libexec/flock";
const CONFLICT = 75;

export type Attempt = "taken" | "held by another" | "unsupported";

export function tryLock(descriptor: number, options: string[] = []): Attempt {
  const args = [...options, "--nonblock", `--conflict-exit-code=${CONFLICT}`, "3"];
  const { status, error } = spawnSync(FLOCK, args, { env: {}, stdio: ["ignore", "ignore", "ignore", descriptor] });
  if (error) throw error;
  return status === 0 ? "taken" : status === CONFLICT ? "held by another" : "unsupported";
}

/** Resolves when its holder has let go, or the wait has failed. Rejects when `signal` is aborted. */
export async function awaitLock(descriptor: number, signal: AbortSignal): Promise<void> {
  await once(spawn(FLOCK, ["3"], { env: {}, stdio: ["ignore", "ignore", "ignore", descriptor], signal }), "exit");
}
