import { readFile } from "node:fs/promises";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Scales } from "../protocol.ts";
import { scalesOf } from "./toolkits.ts";

const COUNTERS = "_NET_WM_SYNC_REQUEST_COUNTER";
const HAS_LEAST_SIZE = 0b10000;

/** Finds out whether the open windows can change their scale. Each window is looked at once. */
export class ToolkitDetector {
  readonly #x: Connection;
  /** What was seen of a window counts for more than what its toolkit promises. */
  readonly #hasFollowed = new Map<number, boolean>();
  #known = new Map<number, Scales>();

  constructor(x: Connection) {
    this.#x = x;
  }

  /** Undefined if there is no window at all. */
  async commonScales(): Promise<Scales | undefined> {
    const x = this.#x;
    const known = new Map<number, Scales>();
    for (const window of await x.numbers(x.root, "_NET_CLIENT_LIST")) {
      const verdict = this.#known.get(window) ?? (await this.#examine(window));
      if (verdict !== undefined) known.set(window, verdict);
    }
    this.#known = known;
    for (const window of this.#hasFollowed.keys()) if (!known.has(window)) this.#hasFollowed.delete(window);
    if ([...this.#hasFollowed.values()].includes(false)) return "none";
    return (["none", "whole", "any"] as const).find((scales) => [...known.values()].includes(scales));
  }

  readonly isRecognised = (window: number): boolean => (this.#known.get(window) ?? "none") !== "none";

  /** The least size of each window that has one, in a form to compare. */
  async leastSizes(): Promise<Map<number, string>> {
    const sizes = new Map<number, string>();
    const read = async (window: number): Promise<void> => {
      const [flags = 0, , , , , width = 0, height = 0] = await this.#x.numbers(window, "WM_NORMAL_HINTS");
      if (flags & HAS_LEAST_SIZE && width > 1 && height > 1) sizes.set(window, `${width}x${height}`);
    };
    await Promise.allSettled([...this.#known.keys()].map(read));
    return sizes;
  }

  /** A program can switch its toolkit's scaling off from within. That shows in a least size that has not grown. */
  async noteStragglers(before: Map<number, string>): Promise<void> {
    for (const [window, size] of await this.leastSizes()) {
      if (before.has(window) && !this.#hasFollowed.has(window))
        this.#hasFollowed.set(window, size !== before.get(window));
    }
  }

  /** Undefined for a window that has gone. The program of another user, or of another container, cannot be read. */
  async #examine(window: number): Promise<Scales | undefined> {
    const x = this.#x;
    try {
      await x.learnAtoms(COUNTERS);
      const pid = await x.processOf(window);
      const read = (name: string): Promise<string> => readFile(`/proc/${pid}/${name}`, "latin1").catch(() => "");
      const [maps, environment, command] = await Promise.all([read("maps"), read("environ"), read("cmdline")]);
      return scalesOf({ maps, environment, command, counters: (await x.numbers(window, COUNTERS)).length });
    } catch {
      return undefined;
    }
  }
}
