import { type Box, between } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { isSameRun } from "./compare.ts";
import { COARSE } from "./mirror.ts";

/** The pixels of one sample, side by side. */
export const RUN = 32;
const [MOST_COLUMNS, MOST_ROWS, LEAST_ROW_STEP] = [64, 64, 4];

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** So many of the items, from all over the list. Even steps could keep to one column of the grid. */
export const spread = <Item>(items: Item[], count: number): Item[] =>
  items.length <= count
    ? items
    : Array.from(
        { length: count },
        (_, at) => items[Math.floor((((at + 1) * GOLDEN_RATIO) % 1) * items.length)] as Item,
      );

/** A grid of short runs of pixels over an area, and which of them the page has yet to get. */
export class Samples {
  readonly xs: number[];
  readonly ys: number[];
  /** Row by row. */
  readonly isChanged: Uint8Array;
  /** The first pixel of each that has changed. */
  readonly changed: number[] = [];

  constructor(screen: Picture, mirror: Picture, area: Box) {
    const across = Math.max(RUN, Math.ceil(area.width / MOST_COLUMNS));
    const down = Math.max(LEAST_ROW_STEP, Math.ceil(area.height / MOST_ROWS));
    this.xs = Array.from({ length: Math.floor(area.width / across) }, (_, column) => area.x + column * across);
    // Even steps could fall between the lines of a text every time.
    this.ys = Array.from(
      { length: Math.floor(area.height / down) },
      (_, row) => area.y + row * down + ((row * row) % down),
    );
    this.isChanged = new Uint8Array(this.xs.length * this.ys.length);
    let index = 0;
    for (const y of this.ys) {
      for (const x of this.xs) {
        const at = y * screen.width + x;
        if (!isSameRun(screen.pixels, at, mirror.pixels, at, RUN, ~COARSE)) {
          this.isChanged[index] = 1;
          this.changed.push(at);
        }
        index++;
      }
    }
  }

  /** The box with the highest sum of the samples' gains, by Kadane's algorithm for each pair of columns. */
  bestBox(gains: Int32Array): { box: Box; gain: number } | undefined {
    const { xs, ys } = this;
    const [columns, rows] = [xs.length, ys.length];
    const sums = new Int32Array(rows);
    let best: [left: number, top: number, right: number, bottom: number] | undefined;
    let gain = 0;
    for (let left = 0; left < columns; left++) {
      sums.fill(0);
      for (let right = left; right < columns; right++) {
        for (let row = 0, top = 0, sum = 0; row < rows; row++) {
          const inRow = (sums[row] as number) + (gains[row * columns + right] as number);
          sums[row] = inRow;
          if (sum <= 0) {
            sum = 0;
            top = row;
          }
          sum += inRow;
          if (sum <= gain) continue;
          gain = sum;
          best = [xs[left] as number, ys[top] as number, xs[right] as number, ys[row] as number];
        }
      }
    }
    return best && { box: between(best[0], best[1], best[2] + RUN, best[3] + 1), gain };
  }
}
