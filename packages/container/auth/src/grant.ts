import { setMaxListeners } from "node:events";
import type { Ending } from "@baseimage-gui/protocol";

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

  /** The ending becomes the signal's reason. Later connections get a new signal. */
  disconnect(ending: Ending): void {
    const { controller } = this;
    this.controller = undefined;
    controller?.abort(ending);
  }
}
