import { setTimeout as delay } from "node:timers/promises";
import { drainAllOutput } from "@baseimage-gui/programs";
import type { Log } from "../log.ts";
import {
  EXIT_POLL_MS,
  listOffspring,
  listOffspringEntries,
  listPids,
  type ProcessEntry,
  sendSignal,
} from "../processes.ts";
import { SHORTEST_HOOK_LIMIT_MS } from "./hooks.ts";
import type { Service } from "./service.ts";
import { type StopSchedule, timeUntil } from "./stop-schedule.ts";

/** How long a service holds up the ones that started before it. */
const TURN_MS = 250;
/** How long processes may take to go after SIGKILL, and the built-in services once the application is killed. */
const OVERTIME_MS = 1000;

async function within(ms: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, ms)))]);
  clearTimeout(timer);
}

/** One stop of the container. */
class Shutdown {
  /** Last started first. */
  private readonly services: Service[];
  private readonly schedule: StopSchedule;
  private readonly log: Log;
  /** For each service that has been told to stop, what resolves when others need no longer wait for it. */
  private readonly turns = new Map<Service, Promise<void>>();
  private readonly older = new Set(listPids());
  private readonly signalled = new Set<number>();

  constructor(startOrder: Service[], schedule: StopSchedule, log: Log) {
    this.services = startOrder.toReversed();
    this.schedule = schedule;
    this.log = log;
  }

  async run(): Promise<void> {
    const { servicesDue, allDue, deadline } = this.schedule;
    const timers = [
      setTimeout(() => this.stopOutOfTurn(this.neededBySavers()), timeUntil(servicesDue)),
      setTimeout(() => this.hurryAll(), timeUntil(allDue)),
    ];
    await within(timeUntil(deadline) + OVERTIME_MS, this.stopInOrder());
    const haveEnded = await this.terminateTheRest();
    timers.forEach(clearTimeout);
    if (haveEnded) return;
    this.log.info("sending SIGKILL to all processes...");
    for (const pid of listOffspring()) sendSignal(pid, "SIGKILL");
    const end = performance.now() + OVERTIME_MS;
    while (listOffspring().length > 0 && performance.now() < end) await delay(EXIT_POLL_MS);
  }

  /** Resolves with whether all have ended in time. What they start from now on is their way of ending. */
  private async terminateTheRest(): Promise<boolean> {
    let all = listOffspringEntries();
    const present = new Set(all.map(({ pid }) => pid));
    for (; all.length > 0; all = listOffspringEntries()) {
      this.terminate(all, (pid) => present.has(pid));
      if (performance.now() >= this.schedule.deadline) return false;
      await delay(EXIT_POLL_MS);
    }
    return true;
  }

  private stop(service: Service): Promise<void> {
    let turn = this.turns.get(service);
    if (turn) return turn;
    service.dispatch("stop");
    const stopped = service.whenStopped();
    turn = service.definition.savesOnStop ? stopped : service.signalled.then(() => within(TURN_MS, stopped));
    this.turns.set(service, turn);
    return turn;
  }

  /** Those that save their data do so side by side, unless one needs the other. */
  private async stopInOrder(): Promise<void> {
    let turnsLeftMs = this.schedule.turnsMs;
    for (const service of this.services) {
      const { savesOnStop } = service.definition;
      for (const [{ definition }, turn] of this.turns) {
        if (definition.dependencies.includes(service.name) || (definition.savesOnStop && !savesOnStop)) await turn;
      }
      const [turn, began] = [this.stop(service), performance.now()];
      if (savesOnStop || turnsLeftMs <= 0) continue;
      await within(turnsLeftMs, turn);
      turnsLeftMs -= performance.now() - began;
    }
    await Promise.all(this.turns.values());
  }

  private neededBySavers(): Set<string> {
    const needed = new Set<string>();
    for (const { name, state, definition } of this.services) {
      const isSaving = definition.savesOnStop && state !== "stopped";
      if (isSaving || needed.has(name)) for (const dependency of definition.dependencies) needed.add(dependency);
    }
    return needed;
  }

  private stopOutOfTurn(exceptions = new Set<string>()): void {
    for (const service of this.services) {
      if (!service.definition.isRoutine && !exceptions.has(service.name)) void this.stop(service);
    }
  }

  private hurryAll(): void {
    const isSpared = (service: Service): boolean => service.definition.savesOnStop || !this.turns.has(service);
    const spared = new Set(this.services.filter(isSpared).flatMap((service) => service.processes()));
    this.terminate(listOffspringEntries(), (pid) => !spared.has(pid));
    this.stopOutOfTurn();
  }

  /**
   * To a service, a second SIGTERM often means "do not save", and what it or its hooks have started since the stop
   * began is likely to be doing the saving. So those get theirs only at the last moment.
   */
  private terminate(all: ProcessEntry[], isMeant: (pid: number) => boolean): void {
    const leaders = new Set(all.filter(({ parent }) => parent === process.pid).map(({ pid }) => pid));
    const isSaving = ({ pid, session }: ProcessEntry): boolean =>
      performance.now() < this.schedule.lastCall &&
      (leaders.has(pid) || (leaders.has(session) && !this.older.has(pid)));
    for (const { pid } of all.filter((each) => isMeant(each.pid) && !this.signalled.has(each.pid) && !isSaving(each))) {
      if (this.signalled.size === 0) this.log.info("sending SIGTERM to all processes...");
      this.signalled.add(pid);
      sendSignal(pid, "SIGTERM");
    }
  }
}

/** Stops the services, and then whatever else is running. */
export async function stopEverything(startOrder: Service[], schedule: StopSchedule, log: Log): Promise<void> {
  await new Shutdown(startOrder, schedule, log).run();
  drainAllOutput();
  // Their `finish` programs may be still to run.
  const limits = startOrder.map(({ definition }) => definition.finish?.limitMs ?? 0);
  const longestMs = Math.max(SHORTEST_HOOK_LIMIT_MS, timeUntil(schedule.deadline), ...limits);
  await within(longestMs + OVERTIME_MS, Promise.all(startOrder.map((service) => service.whenStopped())));
}
