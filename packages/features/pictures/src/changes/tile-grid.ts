import { type Box, between, bottomOf, rightOf, type Size } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { type Stored, TILE } from "../steps.ts";
import { isSameRun } from "./compare.ts";

export interface Tile {
  /** Smaller at the screen's right and lower edge. */
  readonly box: Box;
  /** When the page's pixels in it last changed. */
  changedAt: number;
  /** When it last got pixels that may be coarse. Undefined while all are exact. */
  coarseAt: number | undefined;
}

export const stored = ({ box }: Tile, slot: number): Stored => [box.x / TILE, box.y / TILE, slot];

/** Undefined if the box has more than one. */
export function colourOf({ pixels, width }: Picture, box: Box): number | undefined {
  const first = box.y * width + box.x;
  if (!isSameRun(pixels, first, pixels, first + 1, box.width - 1, ~0)) return undefined;
  for (let row = 1; row < box.height; row++) {
    if (!isSameRun(pixels, first, pixels, first + row * width, box.width, ~0)) return undefined;
  }
  return pixels[first];
}

/** The tiles of one page's picture. */
export class TileGrid {
  readonly all: Tile[] = [];
  readonly #columns: number;

  constructor({ width, height }: Size) {
    this.#columns = Math.ceil(width / TILE);
    for (let y = 0; y < height; y += TILE) {
      for (let x = 0; x < width; x += TILE) {
        const box = between(x, y, Math.min(x + TILE, width), Math.min(y + TILE, height));
        this.all.push({ box, changedAt: -Infinity, coarseAt: undefined });
      }
    }
  }

  touchedBy(box: Box): Tile[] {
    const [left, right] = [Math.floor(box.x / TILE), Math.ceil(rightOf(box) / TILE)];
    const tiles: Tile[] = [];
    for (let row = Math.floor(box.y / TILE); row < Math.ceil(bottomOf(box) / TILE); row++) {
      tiles.push(...this.all.slice(row * this.#columns + left, row * this.#columns + right));
    }
    return tiles;
  }
}
