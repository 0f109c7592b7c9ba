import { setTimeout as delay } from "node:timers/promises";
import { explain, quote } from "@baseimage-gui/errors";
import pLimit from "p-limit";
import { type Backend, type Listed, notStarted, type Owned, type State } from "../engines/backend.ts";
import type { Keys } from "../keys.ts";
import type { Options } from "../options.ts";
import { counters, explanationOf, log, WordedError } from "../report.ts";
import { environmentFor } from "./environment.ts";
import { Line } from "./line.ts";

/** More at once only make each start slower. */
const STARTS_AT_ONCE = 4;
const [FIRST_LOOK_MS, SLOWEST_LOOK_MS] = [25, 500];

export type Progress = Exclude<State, { name: "running" }> | { name: "ready" };

export const describe = ({ id, user }: Owned): string => `The desktop ${id} of ${quote(user)}`;
export const isUp = ({ state }: Listed): boolean => state === "starting" || state === "running";

/** Starts desktops and reaches them. What it holds is a cache: the engine has the truth. */
export class Desktops {
  /** Those that were not stopped at the last sweep, or have been seen since. */
  readonly known = new Map<string, Owned & { line: Line; seenAt: number }>();
  readonly #backend: Backend;
  readonly #keys: Keys;
  readonly #options: Options;
  readonly #starts = new Map<string, Promise<void>>();
  /** The starts that have a place within the limit. */
  readonly #admitted = new Set<string>();
  /** Why a start failed after its page had left, until the next page has said so. */
  readonly #failures = new Map<string, unknown>();
  readonly #inTurn = pLimit(STARTS_AT_ONCE);

  constructor(backend: Backend, keys: Keys, options: Options) {
    this.#backend = backend;
    this.#keys = keys;
    this.#options = options;
  }

  lineTo(desktop: Owned): Line {
    const { id } = desktop;
    const line = this.known.get(id)?.line ?? new Line(this.#keys.forDesktop(id), () => this.#backend.stateOf(id));
    this.known.set(id, { ...desktop, line, seenAt: performance.now() });
    return line;
  }

  /** `follow` tells how it goes. */
  start(desktop: Owned, image: string): void {
    const { id } = desktop;
    if (this.#starts.has(id)) return;
    this.#failures.delete(id);
    const starting = this.#inTurn(() => this.#start(desktop, image))
      .catch((error) => {
        this.#failures.set(id, error);
        this.#reportFailure(desktop, error);
      })
      .finally(() => {
        this.#starts.delete(id);
        this.#admitted.delete(id);
      });
    this.#starts.set(id, starting);
  }

  #reportFailure(desktop: Owned, error: unknown): void {
    counters.failedStarts++;
    log(`${describe(desktop)} did not start. ${explain({ ...explanationOf(error), consequence: "", fix: "" }).trim()}`);
  }

  async #start(desktop: Owned, image: string): Promise<void> {
    const { id } = desktop;
    const limit = this.#options["max-desktops"];
    // A start that ends while the list is being made may be missing from it.
    const before = [...this.#admitted];
    const others = new Set([
      ...(await this.#backend.listActive()).filter(isUp).map((other) => other.id),
      ...before,
      ...this.#admitted,
    ]);
    if (!others.has(id) && others.size >= limit) {
      throw new WordedError((t) => ({
        what: t("All {limit} desktops are in use.", { limit }),
        consequence: notStarted(t),
        fix: t("Try again when one has stopped, or ask the operator to raise --max-desktops."),
      }));
    }
    this.#admitted.add(id);
    const environment = environmentFor(this.#keys.forDesktop(id), this.#options);
    if (!(await this.#backend.start({ ...desktop, image, environment, options: this.#options }))) return;
    counters.starts++;
    log(`${describe(desktop)} has started, from ${quote(image)}.`);
  }

  async #progressOf(desktop: Owned): Promise<Progress> {
    const failure = this.#failures.get(desktop.id);
    if (this.#failures.delete(desktop.id)) throw failure;
    const state = await this.#backend.stateOf(desktop.id);
    if (state.name === "stuck") {
      this.#reportFailure(desktop, state.error);
      await this.#backend.stop(desktop.id);
    }
    if (state.name !== "running") return state;
    const answer = await this.lineTo(desktop).askUnwatched();
    if (answer !== "refused")
      return answer === undefined
        ? { name: "starting", stage: (t) => t("The desktop is starting.") }
        : { name: "ready" };
    const error = new WordedError((t) => ({
      what: t("Your desktop does not accept this gateway."),
      consequence: t("Its image is older than the gateway, or it was started with another key."),
      fix: t(
        'Ask the operator to stop it with "baseimage-gui gateway stop", and to build the image again if that does not help.',
      ),
    }));
    this.#reportFailure(desktop, error);
    throw error;
  }

  /** Resolves as soon as the desktop is past starting, or after about `ms`. */
  async follow(desktop: Owned, ms: number): Promise<Progress> {
    const end = performance.now() + ms;
    await Promise.race([this.#starts.get(desktop.id), this.#starts.has(desktop.id) && delay(ms)]);
    if (this.#starts.has(desktop.id)) return { name: "starting", stage: (t) => t("It is waiting for the engine.") };
    for (let pause = FIRST_LOOK_MS; ; pause = Math.min(1.1 * pause, SLOWEST_LOOK_MS)) {
      const progress = await this.#progressOf(desktop);
      if (progress.name !== "starting" || performance.now() > end) return progress;
      // Many who wait at once must leave the processor to their desktops.
      await delay(Math.min(pause * (1 + this.#starts.size), SLOWEST_LOOK_MS));
    }
  }
}
