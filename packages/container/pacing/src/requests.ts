import { type Box, contains, overlap, without } from "@baseimage-gui/protocol";
import { requestUpdate, setEncodings } from "@baseimage-gui/rfb/client-messages";
import type { BandwidthEstimator } from "./bandwidth-estimator.ts";
import { chooseEncodings } from "./encodings.ts";
import type { Update } from "./server-reader.ts";

/** An exact picture goes in strips that take the link this long, so that a key is answered between them. */
const STRIP_MS = 120;
const LEAST_STRIP_BYTES = 24 * 1024;
const EXACT_BYTES_A_PIXEL = 2;
/** After a strip, the rest of the screen has its turn for this long. */
export const TURN_MS = 20;

type State =
  | { name: "idle" }
  /** The server will send the next change. */
  | { name: "asking"; since: number }
  /** Waits for the answer that shows that the strip counts as changed, and that no other request is left. */
  | { name: "marking"; strip: Box }
  | { name: "fetching"; strip: Box };

/**
 * Decides what the X server is asked for, and when. It relies on two habits of TigerVNC: requests add up until an
 * update is sent, and one that is not incremental is answered with the screen's layout alone, which drops all requests.
 */
export class Requests {
  /** Levels of JPEG quality to do without. */
  qualityReduction = 0;
  #screen: Box = { x: 0, y: 0, width: 0, height: 0 };
  #offered: number[] = [];
  #told = "";
  #state: State = { name: "asking", since: 0 };
  #withheld: Box[] = [];
  #inexact: Box[] = [];
  #isStripsTurn = false;
  readonly #bandwidth: Pick<BandwidthEstimator, "hasRoomForScreen" | "bytesPerMs">;
  readonly #send: (message: Buffer) => void;

  constructor(bandwidth: Pick<BandwidthEstimator, "hasRoomForScreen" | "bytesPerMs">, send: (message: Buffer) => void) {
    this.#bandwidth = bandwidth;
    this.#send = send;
  }

  /** `proceed` should be called again in TURN_MS, even if nothing happens. */
  get hasStripWaiting(): boolean {
    return this.#state.name === "asking" && this.#inexact.length > 0;
  }

  get screen(): Box {
    return this.#screen;
  }

  /** Returns whether that is a change. The server then sends everything anew. */
  setSize(width: number, height: number): boolean {
    if (width === this.#screen.width && height === this.#screen.height) return false;
    this.#screen = { x: 0, y: 0, width, height };
    [this.#withheld, this.#inexact, this.#state] = [[], [], { name: "asking", since: 0 }];
    return true;
  }

  offer(encodings: number[]): void {
    this.#offered = encodings;
    this.tellEncodings();
  }

  /** Asks for nothing in these parts from now on. What was withheld before, and is no longer, is sent anew. */
  withhold(parts: Box[]): void {
    const released = without(this.#withheld, parts);
    this.#withheld = this.#onScreen(parts);
    this.#inexact = without(this.#inexact, parts);
    for (const box of released) this.#send(requestUpdate(box, false));
  }

  /** TigerVNC's own sharpening of a still picture is JPEG again, at the highest quality. This is pixel for pixel. */
  makeExact(box: Box): void {
    this.#inexact = [...without(this.#inexact, [box]), ...without(this.#onScreen([box]), this.#withheld)];
    this.#isStripsTurn = false;
  }

  noteUpdate({ size, drawn, lossy }: Update): void {
    const state = this.#state;
    if (state.name === "marking") {
      if (size) this.#fetch(state.strip);
    } else if (state.name === "fetching" && (!drawn || lossy || !contains(drawn, state.strip))) {
      // A pointer's new shape has used up the request.
      if (drawn) this.#mark(state.strip);
      else this.#fetch(state.strip);
    } else {
      if (state.name === "fetching") this.#isStripsTurn = false;
      else if (drawn) this.#isStripsTurn = true;
      this.#state = { name: "idle" };
    }
  }

  proceed(now: number): void {
    const state = this.#state;
    if (!this.#bandwidth.hasRoomForScreen) return;
    const isStripsTurn =
      state.name === "idle" ? this.#isStripsTurn : state.name === "asking" && now - state.since >= TURN_MS;
    const strip = isStripsTurn ? this.#takeStrip() : undefined;
    if (strip) this.#mark(strip);
    else if (state.name === "idle") this.#ask(now);
  }

  #onScreen(boxes: Box[]): Box[] {
    return boxes.flatMap((box) => overlap(box, this.#screen) ?? []);
  }

  #ask(now: number): void {
    this.#state = { name: "asking", since: now };
    this.tellEncodings();
    const wanted = without([this.#screen], this.#withheld);
    // The pointer's shape and the screen's size come only in answer to a request.
    if (wanted.length === 0) wanted.push({ x: 0, y: 0, width: 1, height: 1 });
    for (const box of wanted) this.#send(requestUpdate(box, true));
  }

  #takeStrip(): Box | undefined {
    const [box] = this.#inexact;
    if (!box) return undefined;
    const pixels = Math.max(LEAST_STRIP_BYTES, STRIP_MS * this.#bandwidth.bytesPerMs) / EXACT_BYTES_A_PIXEL;
    const strip = { ...box, height: Math.min(box.height, Math.ceil(pixels / box.width)) };
    this.#inexact = without(this.#inexact, [strip]);
    return strip;
  }

  #mark(strip: Box): void {
    this.#state = { name: "marking", strip };
    this.#send(requestUpdate(strip, false));
  }

  #fetch(strip: Box): void {
    this.#state = { name: "fetching", strip };
    this.tellEncodings();
    this.#send(requestUpdate(strip, true));
  }

  tellEncodings(): void {
    const needs = {
      isExact: this.#state.name === "fetching",
      mayCopy: this.#withheld.length === 0,
      qualityReduction: this.qualityReduction,
    };
    const encodings = chooseEncodings(this.#offered, needs);
    if (encodings.join() !== this.#told) this.#send(setEncodings(encodings));
    this.#told = encodings.join();
  }
}
