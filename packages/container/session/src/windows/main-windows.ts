import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Size } from "@baseimage-gui/x-client/geometry";
import type { XEvent } from "@baseimage-gui/x-client/library";
import { type Candidate, MainWindowPolicy, type Role } from "./main-window-policy.ts";
import { setStates, type Window } from "./windows.ts";

const BELOW = ["_NET_WM_STATE_BELOW"];
const BARE = ["_OB_WM_STATE_UNDECORATED"];
const MAXIMISED = ["_NET_WM_STATE_MAXIMIZED_HORZ", "_NET_WM_STATE_MAXIMIZED_VERT"];
/** Flags of WM_NORMAL_HINTS. */
const [HAS_SIZE, HAS_LARGEST_SIZE] = [0b1010, 0b100000];
const NEARLY_ALL = 0.9;
const MOST_SIZES = 1000;

export interface MainWindowOptions {
  /** How many of the windows that the rule matches are main ones. With `none`, the rule does not maximise them. */
  mode: "one" | "all" | "none";
  scale(): number;
}

interface Seen extends Candidate {
  has(states: string[]): boolean;
}

/** Keeps a main window either filling the screen or in a frame, and gives the other normal windows their frames. */
export class MainWindows {
  /** Windows that have just got a frame, and are still where they stood without one. */
  readonly displaced = new Set<number>();
  readonly #x: Connection;
  readonly #scale: () => number;
  readonly #policy: MainWindowPolicy;
  /** A window is a child of the root, where its size can be seen, only until the window manager takes it. At scale 1. */
  readonly #askedSizes = new Map<number, Size>();
  #roles = new Map<number, Role>();

  constructor(x: Connection, { mode, scale }: MainWindowOptions) {
    this.#x = x;
    this.#scale = scale;
    this.#policy = new MainWindowPolicy(mode === "one");
    x.on("event", (event) => this.#noteSize(event));
  }

  /** Whether this is a main window in a frame, whose place is the middle of the screen. */
  isFramed(id: number): boolean {
    return this.#roles.get(id) === "framed";
  }

  #unscaled(width: number, height: number): Size {
    return { width: width / this.#scale(), height: height / this.#scale() };
  }

  #noteSize({ name, wid, wid1, width, height, overrideRedirect }: XEvent): void {
    if (name === "DestroyNotify") this.#askedSizes.delete(wid);
    if (name === "CreateNotify") {
      this.#policy.forget(wid);
      this.#roles.delete(wid);
    }
    if (overrideRedirect || (name !== "CreateNotify" && name !== "ConfigureNotify") || this.#roles.has(wid1)) return;
    this.#askedSizes.set(name === "CreateNotify" ? wid : wid1, this.#unscaled(width, height));
    if (this.#askedSizes.size > MOST_SIZES) this.#askedSizes.delete(this.#askedSizes.keys().next().value as number);
  }

  async #see(id: number, all: Window[], screen: Size): Promise<Seen | undefined> {
    const x = this.#x;
    const [states, hints, [owner], [pid], size] = await Promise.all([
      x.numbers(id, "_NET_WM_STATE"),
      x.numbers(id, "WM_NORMAL_HINTS"),
      x.numbers(id, "WM_TRANSIENT_FOR"),
      x.numbers(id, "_NET_WM_PID"),
      x.sizeOf(id),
    ]);
    const has = (names: string[]): boolean => names.every((name) => states.includes(x.atom(name)));
    if (!this.#roles.has(id) && !(has(BELOW) && has(BARE))) return undefined;
    const [flags = 0, , , width = 0, height = 0, , , mostWidth = 0, mostHeight = 0] = hints;
    const asked =
      this.#askedSizes.get(id) ?? (flags & HAS_SIZE && width > 0 ? this.#unscaled(width, height) : undefined);
    const isNearlyAll = (across: number, down: number): boolean =>
      across >= NEARLY_ALL * screen.width && down >= NEARLY_ALL * screen.height;
    const isFullScreen = has(["_NET_WM_STATE_FULLSCREEN"]);
    return {
      id,
      pid,
      has,
      area: asked && asked.width * asked.height,
      canFill: isFullScreen || !(flags & HAS_LARGEST_SIZE) || isNearlyAll(mostWidth, mostHeight),
      fills: isFullScreen || has(MAXIMISED) || (size.width === screen.width && size.height === screen.height),
      hasOwner: owner !== id && all.some((window) => window.id === owner),
    };
  }

  /** Resolves with whether another look is due, even if nothing more happens. */
  async arrange(windows: Window[]): Promise<boolean> {
    const x = this.#x;
    const [screen, saver] = await Promise.all([x.sizeOf(x.root), x.extension("screen-saver").catch(() => undefined)]);
    const [{ idle }, ...found] = await Promise.all([
      // Without that extension, the user may have acted just now.
      saver ? x.ask<{ idle: number }>((done) => saver.QueryInfo(x.root, done)) : { idle: 0 },
      ...windows.map(({ id }) => this.#see(id, windows, screen).catch(() => undefined)),
    ]);
    const candidates = found.filter((seen) => seen !== undefined);
    const now = performance.now();
    const before = this.#roles;
    this.#roles = this.#policy.assignRoles(candidates, { now, inputAt: now - idle });
    let isDue = this.#policy.isWaiting;
    for (const seen of candidates) {
      const role = this.#roles.get(seen.id) as Role;
      this.#dress(seen, role, before.get(seen.id));
      // The window manager refuses in silence.
      isDue ||= role === "full" && !seen.fills;
    }
    return isDue;
  }

  #dress({ id, has, fills }: Seen, role: Role, before: Role | undefined): void {
    const set = (states: string[], isOn: boolean): void => {
      if (has(states) !== isOn) setStates(this.#x, id, states, isOn);
    };
    if (role === "full") {
      set(BARE, true);
      if (!fills || before === "other") set(MAXIMISED, true);
      // A player may then ask to stay on top, and keeps that.
      if (before === "other") set(BELOW, true);
    } else if (role !== before || (has(BELOW) && has(BARE))) {
      set(MAXIMISED, false);
      set(BARE, false);
      set(BELOW, role === "framed");
      if (role === "framed" || before === "full") this.displaced.add(id);
    }
  }
}
