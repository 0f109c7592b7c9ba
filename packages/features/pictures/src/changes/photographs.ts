import { areaOf, type Box, bottomOf, rightOf } from "@baseimage-gui/protocol";
import { TextureMeter } from "../finder/texture.ts";
import type { Picture } from "../picture.ts";
import { CELL, type Cells } from "./cells.ts";

/** Two rows are judged for this many. */
const [BLOCK_ROWS, ROWS_APART] = [8, 3];
/** The edge of a letter may pass for a photograph, but not this many cells side by side. */
const LEAST_RUN = 3;
const SHARP_STEP = 32;
const [FILM_ROWS_JUDGED, SHADED_FOR_TEXT] = [13, 3];
/** Each JPEG has a header of 600 bytes. */
const [LEAST_AREA, MOST_BOXES] = [2048, 24];

/** Text has sharp edges, and even ground between its letters or along their stems. Foliage has only the edges. */
function isPhotograph(pixels: Int32Array, start: number, toOtherRow: number): boolean {
  let level = 0;
  let even = 0;
  let sharp = 0;
  for (let at = start + 1; at < start + CELL; at++) {
    const pixel = pixels[at] as number;
    const before = pixels[at - 1] as number;
    if (pixel === before) level++;
    else if (Math.abs((pixel & 0xff00) - (before & 0xff00)) > SHARP_STEP << 8) sharp++;
    if (pixel === before || pixel === pixels[at + toOtherRow]) even++;
  }
  return even <= 1 || (level < 0.7 * CELL && sharp <= 1);
}

/** The boxes around those of the changed cells that JPEG would make much smaller. `scratch` is overwritten. */
export function findPhotographs(
  { pixels, width, height }: Picture,
  changed: Cells,
  within: Box,
  scratch: Cells,
): Box[] {
  const { flags, columns } = changed;
  const [left, right] = [Math.floor(within.x / CELL), Math.ceil(rightOf(within) / CELL)];
  scratch.flags.fill(0);
  for (let top = within.y; top < bottomOf(within); top += BLOCK_ROWS) {
    const bottom = Math.min(top + BLOCK_ROWS, bottomOf(within));
    for (let column = left, runStart = left; column <= right; column++) {
      let y = column < right ? top : bottom;
      while (y < bottom && !flags[y * columns + column]) y++;
      const x = Math.min(column * CELL, width - CELL);
      const other = y + ROWS_APART < height ? y + ROWS_APART : y - ROWS_APART;
      if (y < bottom && isPhotograph(pixels, y * width + x, width) && isPhotograph(pixels, other * width + x, -width))
        continue;
      for (let row = top; column - runStart >= LEAST_RUN && row < bottom; row++) {
        for (let at = row * columns + runStart; at < row * columns + column; at++)
          scratch.flags[at] = flags[at] as number;
      }
      runStart = column + 1;
    }
  }
  return largest(scratch.cover(within));
}

function largest(boxes: Box[]): Box[] {
  return boxes
    .filter((box) => areaOf(box) >= LEAST_AREA)
    .sort((a, b) => areaOf(b) - areaOf(a))
    .slice(0, MOST_BOXES);
}

const meter = new TextureMeter();

/** The same for what changes in every frame. That need only be more shaded than like text, as a cartoon or a game is. */
export function findFilms({ pixels, width }: Picture, changed: Cells, within: Box): Box[] {
  return largest(changed.cover(within)).filter((box) => {
    const seen = { flat: 0, shaded: 0, text: 0 };
    const step = Math.ceil(box.height / FILM_ROWS_JUDGED);
    for (let y = box.y; y < bottomOf(box); y += step) {
      for (let x = box.x; x + CELL <= rightOf(box); x += CELL) {
        meter.add(pixels, y * width + x, CELL, 1);
        seen[meter.judge()]++;
      }
    }
    return seen.shaded > SHADED_FOR_TEXT * seen.text;
  });
}
