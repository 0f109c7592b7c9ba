import { watch } from "node:fs";
import { basename, dirname } from "node:path";
import { readStatus } from "@baseimage-gui/control";
import { type ApplicationState, type Notice, SLOW_START_MS, WINDOW_OPENED } from "@baseimage-gui/protocol";
import { STATUS_FILE, type Status } from "@baseimage-gui/protocol/control";

const POLL_MS = 500;

function stateIn(status: Status | undefined): ApplicationState {
  if (status?.phase === "stopping") return "stopped";
  const app = status?.services.find(({ name }) => name === "app");
  if (app?.state === "stopping") return "stopping";
  if (app?.state === "stopped") return "held";
  if (app?.isFailing) return "failing";
  return ["waiting", "resting", "restarting", "asleep"].includes(app?.state ?? "") ? "starting" : "running";
}

/** Follows the application's state, and whether its present launch has had a window. */
export class ApplicationWatcher {
  state: ApplicationState = "running";
  hadWindow = false;
  /** A quick restart shows in nothing else. */
  #restarts = 0;
  #changedAt = 0;
  #windows: number[] = [];
  readonly #onChange: () => void;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  get notice(): Notice {
    return { type: "application", state: this.state, restarts: this.#restarts };
  }

  /** It is no longer on its way to its first window. */
  get isSettled(): boolean {
    return this.hadWindow || performance.now() - this.#changedAt > SLOW_START_MS / 2;
  }

  start(): void {
    // For a host that has run out of watches.
    const poll = (): void => void setInterval(this.update, POLL_MS);
    try {
      // The file is replaced, not changed, so its folder is what can be watched.
      watch(dirname(STATUS_FILE), (_, name) => name === basename(STATUS_FILE) && this.update()).once("error", poll);
    } catch {
      poll();
    }
    this.update();
  }

  readonly update = (): void => {
    const status = readStatus();
    const [state, restarts] = [stateIn(status), status?.services.find(({ name }) => name === "app")?.restarts ?? 0];
    if (state === this.state && restarts === this.#restarts) return;
    [this.state, this.#restarts, this.hadWindow] = [state, restarts, false];
    this.#changedAt = performance.now();
    this.#onChange();
  };

  /** The supervisor is told of each new window, and learns from it that a program has started. */
  setWindows(ids: number[]): void {
    const hasNew = ids.some((id) => !this.#windows.includes(id));
    this.#windows = ids;
    if (!hasNew) return;
    this.hadWindow = this.state === "running";
    console.log(WINDOW_OPENED);
  }
}
