import type { Way } from "./channel.ts";
import type { Connection } from "./connection.ts";
import { MESSAGE_OVERHEAD } from "./outbox.ts";

/** A program that does not answer a message holds up the viewer's keys no longer than this. */
export const STEP_LIMIT_MS = 2000;

/** Each resolves once the X server has carried out what took that way. A step of typing waits for that by itself. */
type Sync = Record<Exclude<Way, "typing">, () => unknown>;

interface Step {
  way: Way;
  bytes: number;
  run(): unknown;
}

function withinLimit(work: unknown): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, STEP_LIMIT_MS);
    const finish = (): void => resolve(clearTimeout(timer));
    Promise.resolve(work).then(finish, finish);
  });
}

/** Keeps input in order: before it changes to the other way, the X server has carried out all that took the first. */
export class InputQueue {
  readonly #connection: Pick<Connection, "ended" | "hold">;
  readonly #sync: Sync;
  #steps: Step[] = [];
  #heldBytes = 0;
  #isBusy = false;
  #way: Way = "vnc";

  constructor(connection: Pick<Connection, "ended" | "hold">, sync: Sync) {
    this.#connection = connection;
    this.#sync = sync;
  }

  add(way: Way, bytes: number, run: () => unknown): void {
    if (!this.#isBusy && way === "vnc" && this.#way === "vnc") return void run();
    this.#steps.push({ way, bytes, run });
    this.#count(bytes + MESSAGE_OVERHEAD);
    if (!this.#isBusy) void this.#work();
  }

  async #work(): Promise<void> {
    this.#isBusy = true;
    while (this.#steps.length > 0) {
      for (const { way, bytes, run } of this.#steps.splice(0)) {
        if (way !== this.#way && this.#way !== "typing") await this.#sync[this.#way]();
        if (this.#connection.ended.aborted) return;
        this.#way = way;
        const work = run();
        if (way !== "vnc") await (way === "channel" ? withinLimit(work) : work);
        this.#count(-bytes - MESSAGE_OVERHEAD);
      }
    }
    this.#isBusy = false;
  }

  #count(bytes: number): void {
    this.#heldBytes += bytes;
    this.#connection.hold("input queue", this.#heldBytes);
  }
}
