import { type Box, bottomOf } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { bytesOf } from "./mirror.ts";

const [LEAST_ROWS, MOST_ROWS] = [8, 40];

/** The heights of a box's slices. Each begins with a line of text, so that a letter gives the same bytes in all. */
export function sliceAtLines(screen: Picture, box: Box): number[] {
  const [bytes, stride, length] = [bytesOf(screen), 4 * screen.width, 4 * box.width];
  const heights: number[] = [];
  let [top, wasBlank] = [box.y, false];
  for (let y = box.y + 1; y < bottomOf(box); y++) {
    const start = y * stride + 4 * box.x;
    const isBlank = bytes.compare(bytes, start, start + length, start - stride, start - stride + length) === 0;
    if (y - top === MOST_ROWS || (wasBlank && !isBlank && y - top >= LEAST_ROWS)) {
      heights.push(y - top);
      top = y;
    }
    wasBlank = isBlank;
  }
  return [...heights, bottomOf(box) - top];
}
