import { areaOf, type Box, hull, overlap } from "@baseimage-gui/protocol";

export const LEAST_MOVING_AREA = 96 * 96;
const LEAST_PICTURES = 3;
const LEAST_MS = 300;
/** Enough for one picture of a film on a poor link. */
const LONGEST_GAP_MS = 2000;

/** Notices that one part of the screen is sent again and again. */
export class Motion {
  #box: Box | undefined;
  #pictures = 0;
  #firstAt = 0;
  #lastAt = 0;

  /** Whether an update of these boxes continues a lasting motion. Undefined if it has no bearing, as a typed letter. */
  note(boxes: Box[], now: number): boolean | undefined {
    if (boxes.reduce((sum, box) => sum + areaOf(box), 0) < LEAST_MOVING_AREA) return undefined;
    const box = boxes.reduce(hull);
    // When a still picture is sharpened, one piece comes after the other, and none twice.
    const isAgain =
      this.#box &&
      now - this.#lastAt < LONGEST_GAP_MS &&
      areaOf(overlap(this.#box, box)) > 0.3 * areaOf(hull(this.#box, box));
    if (!isAgain) [this.#pictures, this.#firstAt] = [0, now];
    [this.#box, this.#lastAt] = [box, now];
    return ++this.#pictures >= LEAST_PICTURES && now - this.#firstAt >= LEAST_MS;
  }
}
