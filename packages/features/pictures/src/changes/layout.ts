import { type Box, bottomOf } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import type { ExactBox } from "../steps.ts";
import { bytesOf } from "./compare.ts";

const [LEAST_ROWS, MOST_ROWS] = [8, 40];
const ROWS_JUDGED = 8;

/** The heights of a box's slices. Each begins with a line of text, so that a letter gives the same bytes in all. */
function sliceAtLines(screen: Picture, box: Box): number[] {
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

/** Many programs smooth their letters with coloured fringes, and others with greys. */
function hasGreyEdges({ pixels, width }: Picture, box: Box): boolean {
  let balance = 0;
  for (let y = box.y; y < bottomOf(box); y += Math.ceil(box.height / ROWS_JUDGED)) {
    for (let at = y * width + box.x + 1, end = at + box.width - 1; at < end; at++) {
      const pixel = pixels[at] as number;
      if (pixel !== pixels[at - 1]) balance += pixel === (pixel & 0xff) * 0x010101 ? 1 : -1;
    }
  }
  return balance >= 0;
}

/** Chooses how a box's pixels are written so that they compress best. */
export function layOut(screen: Picture, box: Box, isPhotograph: boolean): ExactBox {
  const layout = isPhotograph ? "photograph" : hasGreyEdges(screen, box) ? "grey" : "coloured";
  return { ...box, heights: sliceAtLines(screen, box), layout };
}
