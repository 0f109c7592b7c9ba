import { EventEmitter } from "node:events";
import { watch } from "node:fs";
import { basename, dirname } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import type { ApplicationState, Notice, WindowSummary } from "@baseimage-gui/protocol";
import { readStatus, STATUS_FILE, type Status } from "@baseimage-gui/supervisor/control";
import { openSession, type Session } from "@baseimage-gui/x-client";

const RETRY_MS = 500;

function applicationState(status: Status | undefined): ApplicationState {
  if (status?.phase === "stopping") return "stopped";
  const state = status?.services.find(({ name }) => name === "app")?.state;
  if (state === "stopping" || state === "stopped") return "stopped";
  return ["waiting", "resting", "restarting", "asleep"].includes(state ?? "") ? "starting" : "running";
}

/** The X session and the application's state, watched once for all viewers. */
class Desktop extends EventEmitter<{ notice: [notice: Notice, cause?: unknown] }> {
  /** Undefined while the X server is down. */
  session: Session | undefined;
  #windows: WindowSummary[] | undefined;
  #state: ApplicationState = "running";
  #started: Promise<void> | undefined;

  /** Resolves after the first attempt to reach the X server. */
  start(): Promise<void> {
    this.#started ??= new Promise((resolve) => {
      this.#watchApplication();
      void this.#stayConnected(resolve);
    });
    return this.#started;
  }

  /** What a new viewer needs to know. */
  news(): Notice[] {
    const application: Notice = { type: "application", state: this.#state };
    return this.#windows ? [application, { type: "windows", windows: this.#windows }] : [application];
  }

  #watchApplication(): void {
    const update = (): void => {
      const state = applicationState(readStatus());
      if (state !== this.#state) this.emit("notice", { type: "application", state });
      this.#state = state;
    };
    // For a host that has run out of watches.
    const poll = (): void => void setInterval(update, RETRY_MS);
    try {
      // The file is replaced, not changed, so its folder is what can be watched.
      watch(dirname(STATUS_FILE), (_, name) => name === basename(STATUS_FILE) && update()).once("error", poll);
    } catch {
      poll();
    }
    update();
  }

  async #stayConnected(onAttempt: () => void): Promise<never> {
    for (; ; await delay(RETRY_MS)) {
      this.session = await openSession(process.env.DISPLAY ?? ":0", {
        onCopy: () => this.emit("notice", { type: "copied" }),
        onWindows: (list) => {
          const windows = list.map(({ id, title, isActive }) => ({ id, title, isActive }));
          if (JSON.stringify(windows) !== JSON.stringify(this.#windows))
            this.emit("notice", { type: "windows", windows });
          this.#windows = windows;
        },
      }).catch(() => undefined);
      onAttempt();
      await this.session?.closed;
      this.session = undefined;
      this.#windows = undefined;
    }
  }
}

export const desktop = new Desktop().setMaxListeners(0);
