import { EventEmitter, once } from "node:events";
import { watch } from "node:fs";
import { basename, dirname } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { readStatus } from "@baseimage-gui/control";
import { type ApplicationState, ARRIVAL_PROPERTY, type Notice, type WindowSummary } from "@baseimage-gui/protocol";
import { STATUS_FILE, type Status } from "@baseimage-gui/protocol/control";
import { type MainWindowOptions, openSession, type Session, type Window } from "./session.ts";
import { TrayItems } from "./tray/tray-items.ts";

const RETRY_MS = 500;
const CATCH_UP_MS = 5000;
/** While the container starts, the X server is only moments behind, and the application right behind that. */
const [EARLY_RETRY_MS, EARLY_SECONDS] = [25, 3];

export interface DesktopOptions {
  mainWindows: MainWindowOptions["mode"];
  /** It may change while the desktop runs. */
  scale: number;
  hasTray: boolean;
}

function applicationState(status: Status | undefined): ApplicationState {
  if (status?.phase === "stopping") return "stopped";
  const state = status?.services.find(({ name }) => name === "app")?.state;
  if (state === "stopping" || state === "stopped") return "stopped";
  return ["waiting", "resting", "restarting", "asleep"].includes(state ?? "") ? "starting" : "running";
}

/** The X session and the application's state, watched once for all viewers. */
class Desktop extends EventEmitter<{ notice: [notice: Notice, cause?: unknown]; directViewer: []; session: [] }> {
  /** Undefined while the X server is down. */
  session: Session | undefined;
  options: DesktopOptions = { mainWindows: "all", scale: 1, hasTray: false };
  readonly trayItems = new TrayItems(() => this.#tell({ type: "tray", items: this.trayItems.list() }));
  #windows: WindowSummary[] | undefined;
  #hadWindow = false;
  #leastScreen: Notice & { type: "leastScreen" } = { type: "leastScreen", width: 0, height: 0 };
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

  /** For a viewer who has reached the X server. After a restart of that, it may have got there before we have. */
  async catchUp(): Promise<void> {
    await this.start();
    if (!this.session) await Promise.race([once(this, "session"), delay(CATCH_UP_MS)]);
  }

  /** What a new viewer needs to know. */
  news(): Notice[] {
    const [windows, hadWindow] = [this.#windows, this.#hadWindow];
    return [
      { type: "application", state: this.#state },
      { type: "tray", items: this.trayItems.list() },
      this.#leastScreen,
      ...(windows ? [{ type: "windows", windows, hadWindow } as const] : []),
    ];
  }

  #tell(notice: Notice): void {
    this.emit("notice", notice);
    this.session?.setCaption(this.#whyEmpty());
  }

  /** A program that is starting shows nothing, as on any desktop. */
  #whyEmpty(): string {
    if (this.#windows?.length !== 0 || this.#state === "starting") return "";
    if (this.#state === "stopped") return "The application has stopped.";
    if (this.trayItems.list().length > 0) return "The application is hidden in the tray. Click it here to show it:";
    return this.#hadWindow ? "The application is running, but has no open window." : "";
  }

  readonly #onWindows = (
    list: Window[],
    { width, height }: { width: number; height: number },
    hasListChanged: boolean,
  ): void => {
    if (width !== this.#leastScreen.width || height !== this.#leastScreen.height) {
      this.#leastScreen = { type: "leastScreen", width, height };
      this.#tell(this.#leastScreen);
    }
    const hasLostLastWindow = hasListChanged && list.length === 0 && applicationState(readStatus()) === "running";
    // Ayatana's library sometimes misses a watcher that was there before it, and never looks again.
    if (hasLostLastWindow && this.trayItems.list().length === 0) this.trayItems.callForItems?.();
    const windows = list.map(({ id, title, isActive }) => ({ id, title, isActive }));
    if (JSON.stringify(windows) === JSON.stringify(this.#windows)) return;
    this.#windows = windows;
    this.#hadWindow = this.#state === "running" && (this.#hadWindow || windows.length > 0);
    this.#tell({ type: "windows", windows, hadWindow: this.#hadWindow });
  };

  #watchApplication(): void {
    const update = (): void => {
      const state = applicationState(readStatus());
      if (state === this.#state) return;
      this.#state = state;
      this.#hadWindow = state === "running" && Boolean(this.#windows?.length);
      this.#tell({ type: "application", state });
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
    const { mainWindows: mode, hasTray } = this.options;
    const scale = (): number => this.options.scale;
    const listeners = {
      onCopy: () => this.emit("notice", { type: "copied" }),
      onWindows: this.#onWindows,
      onTrayIcons: hasTray ? this.trayItems.setIcons : undefined,
    };
    for (; ; await delay(process.uptime() < EARLY_SECONDS ? EARLY_RETRY_MS : RETRY_MS)) {
      const display = process.env.DISPLAY ?? ":0";
      this.session = await openSession(display, listeners, { mode, scale }).catch(() => undefined);
      if (this.session) this.trayItems.useTray(this.session.tray);
      onAttempt();
      if (!this.session) continue;
      this.emit("session");
      this.session.viewerDevices.prepareKeyboard().catch(() => {});
      this.session.viewerDevices.releaseAbandonedButtons().catch(() => {});
      this.session.watchRoot(ARRIVAL_PROPERTY, () => this.emit("directViewer")).catch(() => {});
      await this.session.closed;
      this.session = undefined;
      this.#windows = undefined;
      this.trayItems.useTray(undefined);
    }
  }
}

export const desktop = new Desktop().setMaxListeners(0);
