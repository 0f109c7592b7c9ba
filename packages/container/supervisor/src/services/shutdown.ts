import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { drainAllOutput } from "@baseimage-gui/programs";
import type { Log } from "../log.ts";
import { EXIT_POLL_MS, listOffspring, sendSignal } from "../processes.ts";
import { closingHookLimit } from "./hooks.ts";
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

/** Last started first. Those that save their data do so side by side, unless one needs the other. */
async function stopServices(startOrder: Service[], graceMs: number): Promise<void> {
  const saving = new Map<Service, Promise<void>>();
  for (const service of startOrder.toReversed()) {
    const { savesOnStop } = service.definition;
    for (const [other, saved] of saving) {
      if (!savesOnStop || other.definition.dependencies.includes(service.name)) await saved;
    }
    service.dispatch("stop");
    const stopped = service.signalled.then(() => within(TURN_MS + (savesOnStop ? graceMs : 0), whenStopped(service)));
    if (savesOnStop) saving.set(service, stopped);
    else await stopped;
  }
  await Promise.all(saving.values());
}

/** Stops the services, and then whatever else is running. */
export async function stopEverything(startOrder: Service[], graceMs: number, log: Log): Promise<void> {
  const began = performance.now();
  await stopServices(startOrder, graceMs);
  const graceLeft = graceMs - (performance.now() - began);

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
  const longestFinish = Math.max(0, ...startOrder.map(({ definition }) => closingHookLimit(definition, graceMs)));
  await within(longestFinish + LAST_CHANCE_MS, Promise.all(startOrder.map(whenStopped)));
}
