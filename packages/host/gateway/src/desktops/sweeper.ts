import pLimit from "p-limit";
import type { Backend, Listed } from "../engines/backend.ts";
import { counters, explanationOf, log } from "../report.ts";
import { type Desktops, describe, isUp } from "./desktops.ts";

const AT_ONCE = 16;
/** A desktop that has ended stays this long, so that its user can read why. */
const KEPT_MS = 60_000;
/** One that does not answer gets at least this long, since its start may be slow. */
const LEAST_PATIENCE_MS = 300_000;

interface Watch {
  /** It cannot have been idle for long enough before this. */
  dueAt: number;
  silentSince?: number;
  /** The ending that has been logged: its time by the engine's clock, and when it was noticed by ours. */
  ended?: { at: number; seenAt: number };
  isStoppedHere?: boolean;
}

/** Stops the desktops that no one watches, and clears away those that have ended. Every replica does this. */
export class Sweeper {
  running = 0;
  readonly #backend: Backend;
  readonly #desktops: Desktops;
  readonly #idleMs: number;
  readonly #watches = new Map<string, Watch>();
  readonly #inTurn = pLimit(AT_ONCE);

  constructor(backend: Backend, desktops: Desktops, idleSeconds: number) {
    this.#backend = backend;
    this.#desktops = desktops;
    this.#idleMs = 1000 * idleSeconds;
  }

  /** Resolves once the desktops are known. A slow one is looked after meanwhile, and holds up no other. */
  async sweep(): Promise<void> {
    const began = performance.now();
    const active = await this.#backend.listActive();
    this.running = active.filter(isUp).length;
    for (const desktop of active) {
      this.#desktops.lineTo(desktop);
      const watch = this.#watches.get(desktop.id) ?? { dueAt: 0 };
      this.#watches.set(desktop.id, watch);
      if (watch.dueAt === Infinity || (desktop.state === "running" && began < watch.dueAt)) continue;
      watch.dueAt = Infinity;
      void this.#inTurn(() => this.#lookAfter(desktop, watch)).then(
        (ms) => Object.assign(watch, { dueAt: performance.now() + ms }),
        (error) => Object.assign(watch, { dueAt: 0 }) && explanationOf(error),
      );
    }
    for (const [id, { line, seenAt, ...desktop }] of this.#desktops.known) {
      if (seenAt >= began) continue;
      const watch = this.#watches.get(id);
      if (watch && !watch.ended && !watch.isStoppedHere)
        log(`${describe(desktop)} has been stopped by the operator, or by another replica.`);
      line.close();
      this.#desktops.known.delete(id);
      this.#watches.delete(id);
    }
  }

  /** Resolves with the time until it needs looking after again. */
  async #lookAfter(desktop: Listed, watch: Watch): Promise<number> {
    const state = await this.#backend.stateOf(desktop.id);
    if (state.name === "ended") {
      const how = state.isOutOfMemory ? "ran out of memory" : `has ended with status ${state.status}`;
      if (watch.ended?.at !== state.at) log(`${describe(desktop)} ${how}.`);
      if (watch.ended?.at !== state.at) watch.ended = { at: state.at, seenAt: performance.now() };
      if (performance.now() - watch.ended.seenAt > KEPT_MS) await this.#backend.stop(desktop.id);
      return 0;
    }
    const seconds = state.name === "running" ? await this.#desktops.lineTo(desktop).askUnwatched() : undefined;
    if (typeof seconds !== "number") {
      watch.silentSince ??= performance.now();
      if (performance.now() - watch.silentSince > Math.max(this.#idleMs, LEAST_PATIENCE_MS))
        await this.#stop(desktop, watch, "it does not answer");
      return 0;
    }
    watch.silentSince = watch.ended = watch.isStoppedHere = undefined;
    if (1000 * seconds >= this.#idleMs) await this.#stop(desktop, watch, `no one has watched it for ${seconds} s`);
    return this.#idleMs - 1000 * seconds;
  }

  async #stop(desktop: Listed, watch: Watch, reason: string): Promise<void> {
    watch.isStoppedHere = true;
    await this.#backend.stop(desktop.id);
    counters.stops++;
    log(`${describe(desktop)} has been stopped, since ${reason}.`);
  }
}
