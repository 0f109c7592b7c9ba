import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { drainAllOutput } from "@baseimage-gui/programs";
import type { Log } from "../log.ts";
import { EXIT_POLL_MS, listOffspring, sendSignal } from "../processes.ts";
import type { Service } from "./service.ts";

/** How long a service holds up the ones that started before it. */
const TURN_MS = 250;
const LAST_CHANCE_MS = 1000;

async function whenStopped(service: Service): Promise<void> {
  while (service.state !== "stopped") await once(service, "change");
}

async function within(ms: number, work: Promise<unknown>): Promise<void> {
  const timer = new AbortController();
  await Promise.race([work, delay(ms, undefined, { signal: timer.signal })]);
  timer.abort();
}

async function allEndWithin(ms: number): Promise<boolean> {
  const deadline = performance.now() + ms;
  while (listOffspring().length > 0) {
    if (performance.now() >= deadline) return false;
    await delay(EXIT_POLL_MS);
  }
  return true;
}

/** Stops the services, last started first, and then whatever else is running. */
export async function stopEverything(startOrder: Service[], graceMs: number, log: Log): Promise<void> {
  let graceLeft = graceMs;
  for (const service of startOrder.toReversed()) {
    service.dispatch("stop");
    await service.signalled;
    const asked = performance.now();
    await within(service.definition.savesOnStop ? graceMs + TURN_MS : TURN_MS, whenStopped(service));
    if (service.definition.savesOnStop) graceLeft -= performance.now() - asked;
  }

  // Both waits together stay near SERVICES_GRACETIME, well within an engine's usual ten seconds.
  const waits = { SIGTERM: Math.max(graceLeft, Math.min(graceMs, LAST_CHANCE_MS)), SIGKILL: LAST_CHANCE_MS };
  for (const signal of ["SIGTERM", "SIGKILL"] as const) {
    const remaining = listOffspring();
    if (remaining.length === 0) break;
    log.info(`sending ${signal} to all processes...`);
    for (const pid of remaining) sendSignal(pid, signal);
    if (await allEndWithin(waits[signal])) break;
  }
  drainAllOutput();
  // Their `finish` programs are still to run.
  await within(graceMs + LAST_CHANCE_MS, Promise.all(startOrder.map(whenStopped)));
}
