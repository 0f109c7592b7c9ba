import { type Box, between, bottomOf, rightOf } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { type Texture, TextureMeter } from "./texture.ts";

export const TILE = 16;
/** Only every fourth row is looked at. */
const ROW_STEP = 4;
/** Moving tiles that are this far apart still belong together. */
const REACH = 3;

const meter = new TextureMeter();

/** The screen as a grid of squares, which are numbered row by row. The few pixels beyond the last ones are in none. */
export class Tiles {
  readonly count: number;
  readonly #columns: number;
  readonly #rows: number;
  readonly #picture: Picture;

  constructor(picture: Picture) {
    this.#picture = picture;
    this.#columns = Math.floor(picture.width / TILE);
    this.#rows = Math.floor(picture.height / TILE);
    this.count = this.#columns * this.#rows;
  }

  /** Those whose middle is in the box. */
  within(box: Box): number[] {
    const place = (edge: number, most: number): number => Math.max(0, Math.min(Math.round(edge / TILE), most));
    const [left, right] = [place(box.x, this.#columns), place(rightOf(box), this.#columns)];
    const tiles: number[] = [];
    for (let row = place(box.y, this.#rows), end = place(bottomOf(box), this.#rows); row < end; row++) {
      for (let column = left; column < right; column++) tiles.push(row * this.#columns + column);
    }
    return tiles;
  }

  boxAround(tiles: number[]): Box {
    let [left, top, right, bottom] = [this.#columns, this.#rows, 0, 0];
    for (const tile of tiles) {
      const column = tile % this.#columns;
      const row = (tile - column) / this.#columns;
      left = Math.min(left, column);
      right = Math.max(right, column + 1);
      top = Math.min(top, row);
      bottom = Math.max(bottom, row + 1);
    }
    return between(left * TILE, top * TILE, right * TILE, bottom * TILE);
  }

  /** The index of its first pixel. */
  startOf(tile: number): number {
    return TILE * (Math.floor(tile / this.#columns) * this.#picture.width + (tile % this.#columns));
  }

  differs(tile: number, before: Int32Array): boolean {
    const { pixels, width } = this.#picture;
    for (let row = 1, start = this.startOf(tile) + width; row < TILE; row += ROW_STEP, start += ROW_STEP * width) {
      for (let at = start; at < start + TILE; at++) if (pixels[at] !== before[at]) return true;
    }
    return false;
  }

  textureOf(tile: number): Texture {
    const { pixels, width } = this.#picture;
    const start = this.startOf(tile);
    for (let row = 1; row < TILE; row += ROW_STEP) meter.add(pixels, start + row * width, TILE, 1);
    return meter.judge();
  }

  /** The largest group of tiles that lie near each other and have the same key. A key of 0 is in no group. */
  largestGroup(keys: Uint32Array): number[] {
    const left = keys.slice();
    let largest: number[] = [];
    for (let first = 0; first < this.count; first++) {
      const key = left[first];
      if (!key) continue;
      left[first] = 0;
      const group = [first];
      for (const tile of group) {
        const column = tile % this.#columns;
        const [from, to] = [Math.max(0, column - REACH), Math.min(this.#columns - 1, column + REACH)];
        for (let down = -REACH; down <= REACH; down++) {
          const rowStart = tile - column + down * this.#columns;
          if (rowStart < 0 || rowStart >= this.count) continue;
          for (let near = rowStart + from; near <= rowStart + to; near++) {
            if (left[near] !== key) continue;
            left[near] = 0;
            group.push(near);
          }
        }
      }
      if (group.length > largest.length) largest = group;
    }
    return largest;
  }
}
