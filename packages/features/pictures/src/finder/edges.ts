import { type Box, between, bottomOf, rightOf } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { TextureMeter } from "./texture.ts";
import { TILE } from "./tiles.ts";

const meter = new TextureMeter();

/**
 * Moves each edge of a box of tiles to the film's own, to the pixel. A film also has parts that stand still, so a line
 * belongs to it if it is shaded, or if much of it has changed. The box stays within `limit`.
 */
export function findEdges({ pixels, width }: Picture, before: Int32Array, rough: Box, limit: Box): Box {
  function belongs(start: number, count: number, stride: number): boolean {
    let changed = 0;
    for (let at = start, end = start + count * stride; at < end; at += stride) if (pixels[at] !== before[at]) changed++;
    if (changed > 0.25 * count) return true;
    meter.add(pixels, start, count, stride);
    return meter.judge() === "shaded";
  }
  /** `line` is the outermost one in the box. Returns the film's. */
  function settle(line: number, outwards: 1 | -1, last: number, isFilm: (line: number) => boolean): number {
    let found = line - outwards * (TILE - 1);
    // The outermost tiles moved, so the edge is in them or beyond.
    for (let inner = line; inner !== found; inner -= outwards) {
      if (!isFilm(inner)) continue;
      found = inner;
      break;
    }
    while (found !== last && isFilm(found + outwards)) found += outwards;
    return found;
  }

  const isRow = (y: number): boolean => belongs(y * width + rough.x, rough.width, 1);
  const top = settle(rough.y, -1, limit.y, isRow);
  const bottom = settle(bottomOf(rough) - 1, 1, bottomOf(limit) - 1, isRow) + 1;
  const isColumn = (x: number): boolean => belongs(top * width + x, bottom - top, width);
  const left = settle(rough.x, -1, limit.x, isColumn);
  const right = settle(rightOf(rough) - 1, 1, rightOf(limit) - 1, isColumn) + 1;
  return between(left, top, right, bottom);
}
