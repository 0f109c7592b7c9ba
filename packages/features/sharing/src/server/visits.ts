import { addAbortListener, type EventEmitter } from "node:events";
import type { Ending } from "@baseimage-gui/protocol";

export const DISMISSED_LIMIT = 1024;

/** A visit is one browser's use of a link. It can end while the link goes on for everyone else. */
export class Visits {
  readonly #sockets = new Map<AbortController, string>();
  /** A tab may connect again before its browser has dropped the cookie. Oldest first. */
  readonly #dismissed = new Map<string, Ending>();

  endingOf(visit: string): Ending | undefined {
    return this.#dismissed.get(visit);
  }

  /** For a socket. The signal is aborted when the visit or its link ends. */
  follow(visit: string, linkEnded: AbortSignal, socket: EventEmitter): AbortSignal {
    const controller = new AbortController();
    const listener = addAbortListener(linkEnded, () => controller.abort(linkEnded.reason));
    this.#sockets.set(controller, visit);
    socket.once("close", () => {
      listener[Symbol.dispose]();
      this.#sockets.delete(controller);
    });
    return controller.signal;
  }

  dismiss(visit: string, ending: Ending): void {
    this.#dismissed.set(visit, ending);
    if (this.#dismissed.size > DISMISSED_LIMIT) this.#dismissed.delete(this.#dismissed.keys().next().value as string);
    for (const [controller, its] of this.#sockets) if (its === visit) controller.abort(ending);
  }
}
