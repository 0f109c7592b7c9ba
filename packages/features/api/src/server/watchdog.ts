import { setTimeout as delay } from "node:timers/promises";
import type { Desktop } from "@baseimage-gui/session/desktop";
import { NOTHING_DONE, SESSION_ENDED, type Visitor } from "@baseimage-gui/web";
import type { AgentPause } from "./agent-pause.ts";
import { failure, withStatus } from "./answers.ts";

const SILENCE_SECONDS = 10;
const LOOK_EVERY_MS = 1000;
const consequence = "The call was given up, and what it had not yet sent is dropped.";

/** Throws if a call has been given up or paused, or its maker's session has ended. For after each wait. */
export type Checkpoint = () => void;

/**
 * Carries out calls for as long as the X server shows signs of life. The limit is on its silence, not on the call,
 * since a long text or a waking application may rightly take longer.
 */
export class Watchdog {
  readonly #desktop: Desktop;
  readonly #pause: AgentPause;
  #question: Promise<unknown> | undefined;

  constructor(desktop: Desktop, pause: AgentPause) {
    this.#desktop = desktop;
    this.#pause = pause;
  }

  async run<Result>(visitor: Visitor, work: (checkpoint: Checkpoint) => Promise<Result>): Promise<Result> {
    const over = new AbortController();
    const checkpoint = (): void => {
      over.signal.throwIfAborted();
      this.#pause.check(consequence);
      if (visitor.isStillAllowed?.() === false) throw failure(401, SESSION_ENDED);
    };
    const watch = async (): Promise<never> => {
      for (;;) await delay(LOOK_EVERY_MS, undefined, { signal: over.signal }).then(() => this.#hearFromServer());
    };
    this.#pause.check(NOTHING_DONE);
    // Input that is sent to a stopped server would take effect whenever that goes on.
    await this.#hearFromServer();
    checkpoint();
    const end = this.#pause.begin();
    try {
      return await Promise.race([work(checkpoint), watch()]);
    } catch (error) {
      // A server that has died on the way is the true cause of whatever else went wrong.
      if (!Object.hasOwn(error as object, "statusCode")) await this.#hearFromServer();
      throw withStatus(error);
    } finally {
      over.abort();
      end();
    }
  }

  #hearFromServer(): Promise<void> {
    // One question serves all calls, so that none pile up before a server that has stopped.
    this.#question ??= this.#desktop
      .reach()
      .then((session) => session.screenSize())
      .finally(() => {
        this.#question = undefined;
      });
    const question = this.#question;
    return new Promise((resolve, reject) => {
      const what = `The X server has not answered for ${SILENCE_SECONDS} seconds.`;
      const fix = "Try again. If it stays so, restart the container.";
      const timer = setTimeout(() => reject(failure(504, { what, consequence, fix })), SILENCE_SECONDS * 1000);
      const gone = { what: "The X server is down.", consequence, fix: "Try again in a moment." };
      question
        .then(
          () => resolve(),
          () => reject(failure(503, gone)),
        )
        .finally(() => clearTimeout(timer));
    });
  }
}
