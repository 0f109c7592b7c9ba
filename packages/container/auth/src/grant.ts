import { setMaxListeners } from "node:events";

/**
 * Of the file with the passwords. A session or a link ends for good only by a file that was read. A missing or
 * empty one also closes their connections, since deleting it is a way to throw everyone out.
 */
export type Availability = "read" | "unreadable" | "missing";

/** Ends the connections that were let in by one session or link. */
export class Grant {
  private controller: AbortController | undefined;

  get ended(): AbortSignal {
    if (!this.controller) {
      this.controller = new AbortController();
      setMaxListeners(0, this.controller.signal);
    }
    return this.controller.signal;
  }

  /** Later connections get a new signal. */
  disconnect(): void {
    const { controller } = this;
    this.controller = undefined;
    controller?.abort();
  }
}
