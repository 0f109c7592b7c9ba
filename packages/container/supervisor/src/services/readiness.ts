import { setTimeout as delay } from "node:timers/promises";
import type { Context } from "../flavour.ts";
import type { ServiceDefinition } from "./definition.ts";
import { hasHook, runHook } from "./hooks.ts";

const POLL_MS = 250;
const [PROBE_MS, PROBE_LIMIT_MS] = [50, 5000];

export function isReadyAtOnce(service: ServiceDefinition): boolean {
  return !service.readyLine && service.minRunningTime === 0 && !hasHook(service, "is_ready");
}

export interface Watched {
  pid: number;
  /** Resolves when a built-in service has printed its ready line. */
  announced: Promise<void>;
  /** Aborted when the process has ended. */
  signal: AbortSignal;
}

/** Resolves with whether the service became ready in time. Rejects when aborted, or if `is_ready` cannot run. */
export async function awaitReadiness(service: ServiceDefinition, watched: Watched, context: Context): Promise<boolean> {
  const settled = new AbortController();
  const signal = AbortSignal.any([watched.signal, settled.signal]);
  const check = async (): Promise<boolean> => {
    await (service.readyLine ? watched.announced : delay(service.minRunningTime, undefined, { signal }));
    while (
      hasHook(service, "is_ready") &&
      (await runHook(service, "is_ready", [String(watched.pid)], context, signal)) !== 0
    ) {
      await delay(POLL_MS, undefined, { signal });
    }
    return true;
  };
  const limit = Math.max(service.readyTimeout, service.minRunningTime + POLL_MS);
  try {
    return await Promise.race([check(), delay(limit, false, { signal })]);
  } finally {
    settled.abort();
  }
}

/** Resolves when `probe` has, or when the process has ended. */
export async function probeUntilReady(
  probe: (signal: AbortSignal) => Promise<unknown>,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    await delay(PROBE_MS);
    try {
      return void (await probe(AbortSignal.any([signal, AbortSignal.timeout(PROBE_LIMIT_MS)])));
    } catch {
      // Not yet.
    }
  }
}
