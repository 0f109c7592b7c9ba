import { type Box, bottomOf } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { type Move, TILE } from "../steps.ts";
import { TileGrid } from "./tile-grid.ts";

/** In a pixel's highest byte, which is 0 on the screen: the page has JPEG's likeness of this pixel. */
export const COARSE = 1 << 24;
/** The page may have anything here. */
export const UNKNOWN = 1 << 25;

/**
 * What one page's canvas shows. Every step that the page is sent is also carried out here, and whatever then differs
 * from the screen is sent as pixels. A wrong guess at a move therefore costs bytes, and never shows.
 */
export class Mirror implements Picture {
  readonly width: number;
  readonly height: number;
  readonly pixels: Int32Array;
  readonly grid: TileGrid;

  constructor({ width, height, pixels }: Picture) {
    this.width = width;
    this.height = height;
    this.pixels = pixels.slice();
    this.grid = new TileGrid(this);
  }

  take({ pixels }: Picture, box: Box, now: number): void {
    for (const tile of this.grid.touchedBy(box)) tile.changedAt = now;
    const own = this.pixels;
    this.#eachRow(box, (start, end) => {
      // A view for each row of a tile would cost more than the loop.
      if (box.width > TILE) own.set(pixels.subarray(start, end), start);
      else for (let at = start; at < end; at++) own[at] = pixels[at] as number;
    });
  }

  /** The page has JPEG's likeness of these pixels of the picture, which may be this one. */
  takeCoarse({ pixels }: Picture, box: Box, now: number): void {
    for (const tile of this.grid.touchedBy(box)) tile.changedAt = tile.coarseAt = now;
    const own = this.pixels;
    this.#eachRow(box, (start, end) => {
      for (let at = start; at < end; at++) own[at] = (pixels[at] as number) | COARSE;
    });
  }

  forget(box: Box): void {
    this.#eachRow(box, (start, end) => this.pixels.fill(UNKNOWN, start, end));
  }

  move(move: Move, now: number): void {
    const { pixels, width, grid } = this;
    const source = { ...move, x: move.x + move.dx, y: move.y + move.dy };
    const hasCoarse = grid.touchedBy(source).some(({ coarseAt }) => coarseAt !== undefined);
    for (const tile of grid.touchedBy(move)) {
      tile.changedAt = now;
      if (hasCoarse) tile.coarseAt = now;
    }
    const offset = move.dy * width + move.dx;
    // No row is overwritten before it is read.
    const [first, step] = move.dy < 0 ? [bottomOf(move) - 1, -width] : [move.y, width];
    for (let left = move.height, start = first * width + move.x; left > 0; left--, start += step) {
      pixels.copyWithin(start, start + offset, start + offset + move.width);
    }
  }

  #eachRow(box: Box, action: (start: number, end: number) => void): void {
    for (let y = box.y; y < bottomOf(box); y++) action(y * this.width + box.x, y * this.width + box.x + box.width);
  }
}
