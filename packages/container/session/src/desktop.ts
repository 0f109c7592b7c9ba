import { EventEmitter, once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { errorMessage } from "@baseimage-gui/errors";
import {
  CLIPBOARD_LIMIT,
  type ClipboardChange,
  type Notice,
  type Size,
  type WindowSummary,
} from "@baseimage-gui/protocol";
import { Connection } from "@baseimage-gui/x-client/connection";
import { ApplicationWatcher } from "./application.ts";
import { DesktopError, forbidden } from "./errors.ts";
import { mostPixelsFor } from "./screen/size-limit.ts";
import { type MainWindowOptions, openSession, type Session, type Window } from "./session.ts";
import { TrayItems } from "./tray/tray-items.ts";

const RETRY_MS = 500;
const CATCH_UP_MS = 5000;
/** The bus starts long before we do. An image without one is not held up for longer. */
const BUS_WAIT_MS = 300;
/** A program may change a switch at any time, and a captured pointer asks 250 times a second. */
const SWITCH_KEPT_MS = 100;
/** While the container starts, the X server is only moments behind, and the application right behind that. */
const [EARLY_RETRY_MS, EARLY_SECONDS] = [25, 3];

export interface DesktopOptions {
  mainWindows: MainWindowOptions["mode"];
  /** It may change while the desktop runs. */
  scale: number;
  /** The screen's, as it is configured. */
  size: Size;
  hasTray: boolean;
  hasDarkPortal: boolean;
  warn(topic: string, text: string): void;
}

/** The X server's parameters that forbid viewers something. What we do on a viewer's behalf keeps to them too. */
export type VncSwitch = "AcceptPointerEvents" | "AcceptKeyEvents" | "AcceptCutText" | "SendCutText";

/** The X session and the application's state, watched once for all viewers. */
export class Desktop extends EventEmitter<{ notice: [notice: Notice, cause?: unknown]; session: [] }> {
  /** Undefined while the X server is down. */
  session: Session | undefined;
  readonly options: DesktopOptions;
  readonly mostPixels: number;
  /** The X server ignores a VNC client's clipboard of more bytes, but only after it has collected all of it. */
  longestCutText = CLIPBOARD_LIMIT;
  readonly trayItems = new TrayItems(() => this.#tell({ type: "tray", items: this.trayItems.list() }));
  readonly application = new ApplicationWatcher(() => this.#tell(this.application.notice));
  #windows: WindowSummary[] | undefined;
  /** A page that was away then has yet to take the copy back. */
  #isClipboardCleared = false;
  #leastScreen: Notice & { type: "leastScreen" } = { type: "leastScreen", width: 0, height: 0 };
  readonly #switches = new Map<VncSwitch, { at: number; value: string | undefined }>();
  #firstAttempt: Promise<void> | undefined;

  constructor(options: DesktopOptions) {
    super();
    this.setMaxListeners(0);
    this.on("notice", (notice) => {
      if (notice.type === "clipboard") this.#isClipboardCleared = notice.change === "cleared";
    });
    this.options = options;
    this.mostPixels = mostPixelsFor(options.size);
  }

  /** Looks after the desktop from now on, also while no one is looking. Resolves once its services are on the bus. */
  async start(): Promise<void> {
    this.application.start();
    this.#firstAttempt = new Promise((resolve) => void this.#stayConnected(resolve));
    const { hasTray, hasDarkPortal } = this.options;
    if (!hasTray && !hasDarkPortal) return;
    const { stayOnBus } = await import("@baseimage-gui/session-bus/connection");
    const watcher = hasTray && (await import("@baseimage-gui/session-bus/status-notifier"));
    const portal = hasDarkPortal && (await import("@baseimage-gui/session-bus/settings-portal"));
    await Promise.all([
      watcher && stayOnBus(watcher.statusNotifierWatcher(this.trayItems), BUS_WAIT_MS),
      portal && stayOnBus(portal.darkSettingsPortal, BUS_WAIT_MS),
    ]);
  }

  get hasWindows(): boolean {
    return this.#windows?.length !== 0;
  }

  async reach(): Promise<Session> {
    await this.#firstAttempt;
    if (this.session) return this.session;
    throw new DesktopError("down", "The X server is down.", "Try again in a moment.");
  }

  /** Like `reach`, but throws while the switch is off. */
  async requireSwitch(name: VncSwitch): Promise<Session> {
    const session = await this.reach();
    let known = this.#switches.get(name);
    if (!known || performance.now() - known.at > SWITCH_KEPT_MS) {
      known = { value: await session.connection.vncParameter(name), at: performance.now() };
      this.#switches.set(name, known);
    }
    if (known.value === "0" || known.value === "off") throw forbidden(`The X server's ${name} is off.`);
    return session;
  }

  /** For a viewer who has reached the X server. After a restart of that, it may have got there before we have. */
  async catchUp(): Promise<void> {
    if (!this.session) await once(this, "session", { signal: AbortSignal.timeout(CATCH_UP_MS) }).catch(() => {});
  }

  /** What a new viewer needs to know. */
  news(): Notice[] {
    const [windows, hadWindow] = [this.#windows, this.application.hadWindow];
    return [
      this.application.notice,
      { type: "tray", items: this.trayItems.list() },
      this.#leastScreen,
      ...(this.#isClipboardCleared ? [{ type: "clipboard", change: "cleared" } as const] : []),
      ...(windows ? [{ type: "windows", windows, hadWindow } as const] : []),
    ];
  }

  #tell(notice: Notice): void {
    this.emit("notice", notice);
    this.session?.setCaption(this.#whyEmpty());
  }

  /** A program that is starting shows nothing, as on any desktop. */
  #whyEmpty(): string {
    const { state, hadWindow } = this.application;
    if (this.hasWindows || state === "starting") return "";
    if (state === "failing") return "The application keeps stopping.";
    if (state !== "running") return "The application has stopped.";
    if (this.trayItems.list().length > 0) return "The application is hidden in the tray. Click it here to show it:";
    return hadWindow ? "The application is running, but has no open window." : "";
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
    if (hasListChanged) this.application.update();
    this.application.setWindows(list.map(({ id }) => id));
    const hasLostLastWindow = hasListChanged && list.length === 0 && this.application.state === "running";
    // Ayatana's library sometimes misses a watcher that was there before it, and never looks again.
    if (hasLostLastWindow && this.trayItems.list().length === 0) this.trayItems.callForItems?.();
    const windows = list.map(({ id, title, isActive, box }) => ({ id, title, isActive, box }));
    if (JSON.stringify(windows) === JSON.stringify(this.#windows)) return;
    this.#windows = windows;
    this.#tell({ type: "windows", windows, hadWindow: this.application.hadWindow });
  };

  async #join(x: Connection): Promise<Session> {
    const { mainWindows: mode, hasTray, warn } = this.options;
    const failures: string[] = [];
    const listeners = {
      onClipboard: (change: ClipboardChange) => this.emit("notice", { type: "clipboard", change }),
      onWindows: this.#onWindows,
      onTrayIcons: hasTray ? this.trayItems.setIcons : undefined,
      onFailure: (part: string, error: unknown) =>
        failures.push(`The web server cannot look after ${part}. ${errorMessage(error)}`),
    };
    const session = await openSession(x, listeners, { mode, scale: () => this.options.scale });
    // This also shows that those failures are not for an X server that has gone.
    this.longestCutText = Number((await x.vncParameter("MaxCutText")) ?? CLIPBOARD_LIMIT);
    for (const text of failures) warn(text, `${text} All else works. Check the X server's own arguments.`);
    return session;
  }

  async #stayConnected(onAttempt: () => void): Promise<never> {
    for (; ; await delay(process.uptime() < EARLY_SECONDS ? EARLY_RETRY_MS : RETRY_MS)) {
      const x = await Connection.open(process.env.DISPLAY ?? ":0").catch(() => undefined);
      this.session = x && (await this.#join(x).catch(() => void x.close()));
      if (this.session) this.trayItems.useTray(this.session.tray);
      onAttempt();
      if (!this.session) continue;
      this.emit("session");
      await this.session.closed;
      this.session = undefined;
      this.#windows = undefined;
      this.application.setWindows([]);
      this.trayItems.useTray(undefined);
    }
  }
}
