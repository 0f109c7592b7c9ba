import { areaOf, type Box, hull, overlap } from "@baseimage-gui/protocol";
import type { Update } from "./server-reader.ts";

const LEAST_AREA = 96 * 96;
const LEAST_PICTURES = 3;
const LEAST_MS = 300;
/** Enough for one picture of a film on a poor link. */
const LONGEST_GAP_MS = 2000;

/** Notices that one part of the screen is sent as JPEG again and again. */
export class Motion {
  #box: Box | undefined;
  #pictures = 0;
  #firstAt = 0;
  #lastAt = 0;

  /** Whether this update continues a lasting motion. Undefined if it has no bearing on that, as a typed letter. */
  note({ lossy }: Update, now: number): boolean | undefined {
    if (!lossy || areaOf(lossy) < LEAST_AREA) return undefined;
    // When the server sharpens a still picture, it sends one piece after the other, and none twice.
    const isAgain =
      this.#box &&
      now - this.#lastAt < LONGEST_GAP_MS &&
      areaOf(overlap(this.#box, lossy)) > 0.3 * areaOf(hull(this.#box, lossy));
    if (!isAgain) [this.#pictures, this.#firstAt] = [0, now];
    [this.#box, this.#lastAt] = [lossy, now];
    return ++this.#pictures >= LEAST_PICTURES && now - this.#firstAt >= LEAST_MS;
  }
}
