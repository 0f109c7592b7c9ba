import { type Box, contains, hull, overlap, without } from "@baseimage-gui/protocol";
import { requestUpdate, setEncodings } from "@baseimage-gui/rfb/client-messages";
import type { BandwidthEstimator } from "./bandwidth-estimator.ts";
import { chooseEncodings, qualityIn } from "./encodings.ts";
import type { Update } from "./server-reader.ts";

/** An exact picture goes in strips that take the link this long, so that a key is answered between them. */
const STRIP_MS = 120;
const LEAST_STRIP_BYTES = 24 * 1024;
const EXACT_BYTES_A_PIXEL = 2;
/** The X server keeps a buffer of the size of its largest update. */
const MUTED_STRIP_PIXELS = 128 * 1024;
/** After a strip, the rest of the screen has its turn for this long. */
const TURN_MS = 20;
/** What went as JPEG is sent again exactly, once nothing has gone that way for this long. */
const STILL_MS = 400;
/** While muted, an update with pixels is followed by this pause, or a moving screen would have one for each frame. */
const MUTED_PAUSE_MS = 100;
const MOST_BOXES = 32;
const ORIGIN: Box = { x: 0, y: 0, width: 1, height: 1 };

type State =
  | { name: "idle"; until: number }
  /** The server will send the next change. */
  | { name: "asking"; since: number }
  /** Waits for the answer that shows that the strip counts as changed, and that no other request is left. */
  | { name: "marking"; strip: Box }
  | { name: "fetching"; strip: Box };

/** Is told where the page has only JPEG's likeness of the screen. */
type OnMuted = (inexact: Box[]) => void;

type Mode =
  | { name: "showing" }
  /** Is muted already. Waits for an update that has the origin, and with it all that was drawn before the fence. */
  | { name: "flushing"; fence: "unsent" | "sent" | "answered"; onMuted: OnMuted }
  | { name: "muted"; onCaughtUp?: () => void };

export interface Server {
  send(message: Buffer): void;
  /** Calls back when the server's answer to a fence is read. */
  sync(onAnswer: () => void): void;
}

type Link = Pick<BandwidthEstimator, "hasRoomForScreen" | "bytesPerMs">;

/** Adds to a list of boxes that do not overlap, and keeps it short. */
export function including(boxes: Box[], box: Box): Box[] {
  const all = [...without(boxes, [box]), box];
  return all.length > MOST_BOXES ? [all.reduce(hull)] : all;
}

/**
 * Decides what the X server is asked for, and when. It relies on three habits of TigerVNC: requests add up until an
 * update is sent; one that is not incremental is answered with the screen's layout alone, which drops all requests;
 * and an update that has any change has all changes in what was asked for.
 */
export class Requests {
  /** Levels of JPEG quality to do without. */
  qualityReduction = 0;
  #screen: Box = { x: 0, y: 0, width: 0, height: 0 };
  #offered: number[] = [];
  #told = "";
  #state: State = { name: "asking", since: 0 };
  #mode: Mode = { name: "showing" };
  /** What is still to be fetched in strips, from this time on. */
  #inexact: Box[] = [];
  #stillAt = 0;
  #isStripsTurn = false;
  readonly #link: Link;
  readonly #server: Server;

  constructor(link: Link, server: Server) {
    this.#link = link;
    this.#server = server;
  }

  get screen(): Box {
    return this.#screen;
  }

  get quality(): number | undefined {
    return qualityIn(this.#offered);
  }

  /** The server's pixels are not for the page. */
  get isMuted(): boolean {
    return this.#mode.name !== "showing";
  }

  /** When `proceed` should be called again, even if nothing happens. */
  get dueAt(): number | undefined {
    const state = this.#state;
    if (!this.#hasRoom) return undefined;
    if (state.name === "idle") return state.until;
    const hasStrip = state.name === "asking" && this.#inexact.length > 0 && this.#mode.name !== "flushing";
    return hasStrip ? Math.max(this.#stillAt, state.since + (this.isMuted ? 0 : TURN_MS)) : undefined;
  }

  /** Returns whether that is a change. The server then sends everything anew, and to the page. */
  setSize(width: number, height: number): boolean {
    if (width === this.#screen.width && height === this.#screen.height) return false;
    this.#screen = { x: 0, y: 0, width, height };
    [this.#mode, this.#inexact, this.#state] = [{ name: "showing" }, [], { name: "asking", since: 0 }];
    return true;
  }

  offer(encodings: number[]): void {
    this.#offered = encodings;
    this.tellEncodings();
  }

  /** Calls back once the updates have named all that is drawn by now, and that the page has not had. */
  mute(onMuted: OnMuted): void {
    this.#mode = { name: "flushing", fence: "unsent", onMuted };
    this.tellEncodings();
  }

  /** While muted, has the server forget what was drawn by now, which it would otherwise send after `unmute`. */
  catchUp(onCaughtUp: () => void): void {
    [this.#mode, this.#inexact, this.#stillAt] = [{ name: "muted", onCaughtUp }, [this.#screen], 0];
  }

  /** `stale` is sent anew. */
  unmute(stale: Box[]): void {
    if (!this.isMuted) return;
    [this.#mode, this.#inexact, this.#state] = [{ name: "showing" }, [], { name: "idle", until: 0 }];
    for (const box of this.#onScreen(stale)) this.#server.send(requestUpdate(box, false));
  }

  noteUpdate(update: Update, now: number): void {
    const [state, mode] = [this.#state, this.#mode];
    const { size, boxes, lossy } = update;
    const drawn = boxes.reduce<Box | undefined>(hull, undefined);
    if (mode.name !== "muted") this.#noteLoss(update, now);
    if (state.name === "marking") {
      if (size) this.#fetch(state.strip);
    } else if (state.name === "fetching" && (!drawn || lossy || !contains(drawn, state.strip))) {
      // A pointer's new shape has used up the request.
      if (drawn) this.#mark(state.strip);
      else this.#fetch(state.strip);
    } else {
      if (state.name === "fetching") this.#isStripsTurn = false;
      else if (drawn) this.#isStripsTurn = true;
      const pauses = mode.name === "muted" && drawn && state.name === "asking" && this.#inexact.length === 0;
      this.#state = { name: "idle", until: pauses ? now + MUTED_PAUSE_MS : 0 };
      if (mode.name === "flushing" && mode.fence === "answered" && boxes.some((box) => contains(box, ORIGIN))) {
        this.#mode = { name: "muted" };
        this.qualityReduction = 0;
        mode.onMuted(this.#inexact.splice(0));
      } else if (mode.name === "muted" && this.#inexact.length === 0 && mode.onCaughtUp) {
        this.#mode = { name: "muted" };
        mode.onCaughtUp();
      }
    }
  }

  proceed(now: number): void {
    const [state, mode] = [this.#state, this.#mode];
    if (!this.#hasRoom || state.name === "marking" || state.name === "fetching") return;
    if (mode.name === "flushing" && mode.fence === "unsent") {
      mode.fence = "sent";
      this.#server.sync(() => Object.assign(mode, { fence: "answered" }));
      this.#server.send(requestUpdate(ORIGIN, false));
    }
    const hasTurn = this.isMuted || (state.name === "idle" ? this.#isStripsTurn : now >= state.since + TURN_MS);
    const strip = hasTurn && now >= this.#stillAt && mode.name !== "flushing" ? this.#takeStrip() : undefined;
    if (strip) this.#mark(strip);
    else if (state.name === "idle" && now >= state.until) this.#ask(now);
  }

  /** The server then also decides anew whether the page is to show the pointer by itself. */
  repeatEncodings(): void {
    this.#told = "";
    this.tellEncodings();
  }

  tellEncodings(): void {
    const { isMuted, qualityReduction } = this;
    const isExact = this.#state.name === "fetching";
    const encodings = chooseEncodings(this.#offered, { isExact, isMuted, qualityReduction });
    if (encodings.join() !== this.#told) this.#server.send(setEncodings(encodings));
    this.#told = encodings.join();
  }

  /** The steps into and out of muting send the page next to nothing, so they do not wait for it. */
  get #hasRoom(): boolean {
    const mode = this.#mode;
    return this.#link.hasRoomForScreen || mode.name === "flushing" || (mode.name === "muted" && !!mode.onCaughtUp);
  }

  /** TigerVNC's own sharpening of a still picture is JPEG again, at the highest quality. */
  #noteLoss({ lossy, copied }: Update, now: number): void {
    const hasInexact = this.#inexact.length > 0 || this.#state.name === "marking" || this.#state.name === "fetching";
    for (const box of [hasInexact && copied, lossy]) {
      if (box) [this.#inexact, this.#stillAt] = [including(this.#inexact, box), now + STILL_MS];
    }
  }

  #onScreen(boxes: Box[]): Box[] {
    return boxes.flatMap((box) => overlap(box, this.#screen) ?? []);
  }

  #ask(now: number): void {
    this.#state = { name: "asking", since: now };
    this.tellEncodings();
    // The pointer's shape and the screen's size come only in answer to a request.
    this.#server.send(requestUpdate(this.#mode.name === "muted" ? ORIGIN : this.#screen, true));
  }

  #takeStrip(): Box | undefined {
    const [box] = this.#inexact;
    if (!box) return undefined;
    const bytes = Math.max(LEAST_STRIP_BYTES, STRIP_MS * this.#link.bytesPerMs);
    const pixels = this.isMuted ? MUTED_STRIP_PIXELS : bytes / EXACT_BYTES_A_PIXEL;
    const strip = { ...box, height: Math.min(box.height, Math.ceil(pixels / box.width)) };
    this.#inexact = without(this.#inexact, [strip]);
    return strip;
  }

  #mark(strip: Box): void {
    this.#state = { name: "marking", strip };
    this.#server.send(requestUpdate(strip, false));
  }

  #fetch(strip: Box): void {
    this.#state = { name: "fetching", strip };
    this.tellEncodings();
    this.#server.send(requestUpdate(strip, true));
  }
}
