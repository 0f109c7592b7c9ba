import { constants } from "node:fs";
import { access } from "node:fs/promises";
import { askLauncher } from "@baseimage-gui/control/launch";
import type { LaunchRefusal } from "@baseimage-gui/protocol/launch";
import { OPENS_PER_MINUTE, type Reason } from "../protocol.ts";
import { reachPath } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

/** Until this long after a file has opened, a request for it is taken for the same wish. */
const REPEAT_MS = 1000;

const REASONS: Partial<Record<LaunchRefusal, Reason>> = {
  ignoresArguments: "takesNoFiles",
  tooMany: "tooManyOpen",
  failed: "openFailed",
};

export async function canOpen(): Promise<boolean> {
  const { refusal, script } = await askLauncher({ command: "describe" });
  return !refusal && !script;
}

/** Opens files in the application, for all viewers. */
export class Opener {
  private readonly underWay = new Map<string, Promise<void>>();
  private times: number[] = [];

  async open(rules: Rules, given: string): Promise<void> {
    await using place = await reachPath(given, (real) => rules.allows(real));
    const { path } = place;
    if (!place.stats.isFile()) throw new Refusal("special", { sentence: "It is no file." });
    if (!path.isWellFormed()) throw new Refusal("nameNotText");
    await access(place.at(), constants.R_OK);
    if (!this.underWay.has(path)) this.begin(path);
    await this.underWay.get(path);
  }

  private begin(path: string): void {
    this.times = this.times.filter((time) => performance.now() - time < 60_000);
    if (this.times.length >= OPENS_PER_MINUTE) throw new Refusal("tooOften");
    this.times.push(performance.now());
    const opening = askLauncher({ command: "open", words: [path] }).then(({ refusal }) => {
      setTimeout(() => this.underWay.delete(path), refusal ? 0 : REPEAT_MS);
      if (refusal) throw new Refusal(REASONS[refusal] ?? "applicationDown");
    });
    this.underWay.set(path, opening);
  }
}
