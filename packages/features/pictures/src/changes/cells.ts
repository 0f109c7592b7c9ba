import { areaOf, type Box, between, bottomOf, rightOf, type Size } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { bytesOf, isSameRun } from "./compare.ts";

/** The width of a cell. It is one row high. */
export const CELL = 32;
/** A box is split at a gap of this many pixels. Without one, it is halved if it is emptier than this, and not small. */
const [LEAST_GAP, LEAST_DENSITY, SMALL_CELLS] = [24, 0.4, 64];

/** The first and last place with a count, and the longest gap between them. */
function survey(counts: Uint16Array): { first: number; end: number; gap: number; afterGap: number } {
  const found = { first: counts.findIndex(Boolean), end: 0, gap: 0, afterGap: 0 };
  for (let at = found.first; at < counts.length; at++) {
    if (!counts[at]) continue;
    if (found.end > 0 && at - found.end > found.gap) [found.gap, found.afterGap] = [at - found.end, at];
    found.end = at + 1;
  }
  return found;
}

/** A set of the screen's cells. */
export class Cells {
  readonly columns: number;
  /** 1 for each that is in the set, row by row. */
  readonly flags: Uint8Array;
  readonly #size: Size;

  constructor({ width, height }: Size) {
    this.#size = { width, height };
    this.columns = Math.ceil(width / CELL);
    this.flags = new Uint8Array(this.columns * height);
  }

  /** Adds those in which the pictures differ within the box, in the bits of `mask`. Returns how many there are. */
  addDifferences(screen: Picture, mirror: Picture, box: Box, mask: number): number {
    const { flags, columns } = this;
    const [left, right, screenBytes, mirrorBytes] = [box.x, rightOf(box), bytesOf(screen), bytesOf(mirror)];
    let count = 0;
    for (let y = box.y; y < bottomOf(box); y++) {
      const row = y * screen.width;
      const start = 4 * (row + left);
      const end = 4 * (row + right);
      if (screenBytes.compare(mirrorBytes, start, end, start, end) === 0) continue;
      for (let x = left, cell = y * columns + Math.floor(left / CELL); x < right; cell++) {
        const next = Math.min(right, x - (x % CELL) + CELL);
        if (!isSameRun(screen.pixels, row + x, mirror.pixels, row + x, next - x, mask)) {
          flags[cell] = 1;
          count++;
        }
        x = next;
      }
    }
    return count;
  }

  /** Of those that the box touches. */
  countIn(box: Box): number {
    const grid = toGrid(box);
    let count = 0;
    for (let y = grid.y; y < bottomOf(grid); y++) {
      const start = y * this.columns + grid.x;
      for (let at = start; at < start + grid.width; at++) count += this.flags[at] as number;
    }
    return count;
  }

  /** The box without its squares that have none of these cells. */
  partsOf(box: Box): Box[] {
    const parts: Box[] = [];
    for (let y = box.y; y < bottomOf(box); y += CELL) {
      const height = Math.min(CELL, bottomOf(box) - y);
      for (let x = box.x, start = x; start < rightOf(box); x = Math.min(x + CELL, rightOf(box))) {
        if (x < rightOf(box) && this.countIn({ x, y, width: Math.min(CELL, rightOf(box) - x), height }) > 0) continue;
        const above = parts.findLast((part) => part.x === start && rightOf(part) === x && bottomOf(part) === y);
        if (above) above.height += height;
        else if (x > start) parts.push(between(start, y, x, y + height));
        start = x + CELL;
      }
    }
    return parts;
  }

  /** Removes those that lie wholly in the box. */
  remove(box: Box): void {
    const left = Math.ceil(box.x / CELL);
    const right = rightOf(box) === this.#size.width ? this.columns : Math.floor(rightOf(box) / CELL);
    for (let y = box.y; y < bottomOf(box); y++) this.flags.fill(0, y * this.columns + left, y * this.columns + right);
  }

  /** A few boxes that do not overlap, and that hold all cells which `within` touches, and not many others. */
  cover(within: Box): Box[] {
    return this.#cover(toGrid(within)).map((grid) =>
      between(grid.x * CELL, grid.y, Math.min(this.#size.width, rightOf(grid) * CELL), bottomOf(grid)),
    );
  }

  #cover(grid: Box): Box[] {
    const [inColumn, inRow] = [new Uint16Array(grid.width), new Uint16Array(grid.height)];
    let count = 0;
    for (let y = 0; y < grid.height; y++) {
      const before = count;
      for (let x = 0, at = (grid.y + y) * this.columns + grid.x; x < grid.width; x++, at++) {
        if (!this.flags[at]) continue;
        inColumn[x] = (inColumn[x] as number) + 1;
        count++;
      }
      inRow[y] = count - before;
    }
    if (count === 0) return [];
    const [across, down] = [survey(inColumn), survey(inRow)];
    const box = between(grid.x + across.first, grid.y + down.first, grid.x + across.end, grid.y + down.end);
    const splitAtColumn = (x: number): Box[] =>
      [{ ...box, width: x - box.x }, between(x, box.y, rightOf(box), bottomOf(box))].flatMap((half) =>
        this.#cover(half),
      );
    const splitAtRow = (y: number): Box[] =>
      [{ ...box, height: y - box.y }, between(box.x, y, rightOf(box), bottomOf(box))].flatMap((half) =>
        this.#cover(half),
      );
    // Each box costs about as much as a few cells do.
    if (areaOf(box) - count < SMALL_CELLS) return [box];
    if (down.gap >= LEAST_GAP) return splitAtRow(grid.y + down.afterGap);
    if (across.gap * box.height >= SMALL_CELLS) return splitAtColumn(grid.x + across.afterGap);
    if (count >= LEAST_DENSITY * areaOf(box)) return [box];
    if (down.gap > 0) return splitAtRow(grid.y + down.afterGap);
    return box.width * CELL > box.height && box.width > 1
      ? splitAtColumn(box.x + (box.width >> 1))
      : splitAtRow(box.y + (box.height >> 1));
  }
}

function toGrid(box: Box): Box {
  return between(Math.floor(box.x / CELL), box.y, Math.ceil(rightOf(box) / CELL), bottomOf(box));
}
