import { areaOf, type Box, between, bottomOf, overlap, rightOf, without } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import type { Move } from "../steps.ts";
import { isSameRun } from "./compare.ts";
import { COARSE } from "./mirror.ts";
import { RUN, Samples, spread } from "./samples.ts";
import { firstEdge, guessShifts, type Shift } from "./shifts.ts";

/** A move costs the page about a millisecond, so it has to set this many samples right. */
const LEAST_SAMPLES = 12;
/** What a sample is worth in a move's box: it comes right, goes wrong, stays wrong, or must not be touched. */
const [MENDED, SPOILT, STILL_WRONG, BARRED] = [8, -8, -1, -100_000];
/** A shift is tried on this many of the changed samples. */
const TRIALS = 256;
/** With this share of them, the last shift is taken again without a search. Below the other, one is looked for at a slant. */
const [GOOD_SHARE, POOR_SHARE] = [0.85, 0.25];
const EDGE_ROW_STEP = 3;

export interface Found {
  move: Move;
  /** The share of the changes that it explains. */
  share: number;
}

/** Finds what has scrolled or been dragged between a page's picture and the screen. */
export class MoveFinder {
  readonly #screen: Picture;
  readonly #mirror: Picture;
  #last: Shift | undefined;

  constructor(screen: Picture, mirror: Picture) {
    this.#screen = screen;
    this.#mirror = mirror;
  }

  /** The move that saves the most. It lies within the area, and beside the holes. */
  find(area: Box, holes: Box[]): Found | undefined {
    const { width } = this.#screen;
    const samples = new Samples(this.#screen, this.#mirror, area);
    const isInHole = (x: number, y: number): boolean =>
      holes.some((hole) => y >= hole.y && y < bottomOf(hole) && x + RUN > hole.x && x < rightOf(hole));
    const changed = samples.changed.filter((at) => !isInHole(at % width, Math.floor(at / width)));
    const shift = changed.length >= LEAST_SAMPLES ? this.#chooseShift(changed) : undefined;
    const limit = shift && overlap(area, { x: -shift.dx, y: -shift.dy, width, height: this.#screen.height });
    if (!shift || !limit) return undefined;

    const gains = new Int32Array(samples.isChanged.length);
    let index = 0;
    for (const y of samples.ys) {
      for (const x of samples.xs) {
        const isChanged = samples.isChanged[index];
        if (y < limit.y || y >= bottomOf(limit) || x < limit.x || x + RUN > rightOf(limit) || isInHole(x, y))
          gains[index] = BARRED;
        else if (this.#fits(y * width + x, RUN, shift)) gains[index] = isChanged ? MENDED : 0;
        else gains[index] = isChanged ? STILL_WRONG : SPOILT;
        index++;
      }
    }
    const best = samples.bestBox(gains);
    if (!best || best.gain < LEAST_SAMPLES * MENDED) return undefined;
    const [box] = without([this.#fitEdges(best.box, limit, shift)], holes).sort((a, b) => areaOf(b) - areaOf(a));
    this.#last = { dx: shift.dx, dy: shift.dy };
    return box?.width ? { move: { ...box, ...this.#last }, share: best.gain / MENDED / changed.length } : undefined;
  }

  #fits(start: number, length: number, { dx, dy }: Shift): boolean {
    const { pixels, width } = this.#screen;
    return isSameRun(pixels, start, this.#mirror.pixels, start + dy * width + dx, length, ~COARSE);
  }

  #chooseShift(changed: number[]): Shift | undefined {
    const { width, pixels } = this.#screen;
    // Blank paper fits nearly any shift.
    const trials = spread(changed, TRIALS).filter((at) => firstEdge(pixels, at));
    let best: { shift?: Shift; share: number } = { share: 0 };
    const attempt = (shift: Shift): void => {
      const offset = shift.dy * width + shift.dx;
      const fitting = trials.filter(
        (at) => at + offset >= 0 && at + offset + RUN <= pixels.length && this.#fits(at, RUN, shift),
      );
      const share = fitting.length / trials.length;
      if (share > best.share) best = { shift, share };
    };
    if (this.#last) attempt(this.#last);
    if (best.share < GOOD_SHARE) guessShifts(this.#screen, this.#mirror, trials, false).forEach(attempt);
    if (best.share < POOR_SHARE) guessShifts(this.#screen, this.#mirror, trials, true).forEach(attempt);
    return best.shift;
  }

  /** Moves each edge of a box of samples to the pixel where the part that has moved ends. */
  #fitEdges(box: Box, limit: Box, shift: Shift): Box {
    const { width } = this.#screen;
    const inner = Math.min(RUN, box.width >> 1);
    const left = box.x + inner - this.#reach(box, box.x + inner - 1, -1, box.x + inner - limit.x, shift);
    const edge = rightOf(box) - inner;
    const right = edge + this.#reach(box, edge, 1, rightOf(limit) - edge, shift);
    let [top, bottom] = [box.y, bottomOf(box)];
    while (top > limit.y && this.#fits((top - 1) * width + left, right - left, shift)) top--;
    while (bottom < bottomOf(limit) && this.#fits(bottom * width + left, right - left, shift)) bottom++;
    return between(left, top, right, bottom);
  }

  /** How many columns, from `first` outwards, are worth moving too. Blank ones are, since text may begin in them. */
  #reach(box: Box, first: number, outwards: 1 | -1, most: number, { dx, dy }: Shift): number {
    const { pixels, width } = this.#screen;
    const [mirror, offset] = [this.#mirror.pixels, dy * width + dx];
    let [count, sum] = [0, 0];
    for (let done = 0; done < most && done <= count + RUN; done += RUN) {
      const gains = new Int32Array(Math.min(RUN, most - done));
      for (let y = box.y; y < bottomOf(box); y += EDGE_ROW_STEP) {
        for (
          let column = 0, at = y * width + first + done * outwards;
          column < gains.length;
          column++, at += outwards
        ) {
          const fits = pixels[at] === ((mirror[at + offset] as number) & ~COARSE);
          if (fits !== (pixels[at] === ((mirror[at] as number) & ~COARSE)))
            gains[column] = (gains[column] as number) + (fits ? 1 : -1);
        }
      }
      for (const [column, gain] of gains.entries()) {
        sum += gain;
        if (sum >= 0) [count, sum] = [done + column + 1, 0];
      }
    }
    return count;
  }
}
