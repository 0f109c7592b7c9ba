// What a page does to its canvas in order to show the next picture, and how that is written down.
import { areaOf, type Box } from "@baseimage-gui/protocol";
import type { Picture } from "./picture.ts";

/** The side of the squares that a page keeps for later. They lie on a grid from the screen's corner. */
export const TILE = 64;

/** The box gets the pixels that are `dx` to its right and `dy` below it. */
export interface Move extends Box {
  dx: number;
  dy: number;
}

/** A tile's place on the grid, and its place in the page's store. */
export type Stored = [column: number, row: number, slot: number];

/**
 * A pixel is three bytes: green, red less green, and blue less green. For `grey`, each of the three has a plane of its
 * own, of which two are then mostly empty. For `photograph`, each byte is the difference from the pixel before.
 */
export type Layout = "grey" | "coloured" | "photograph";

/**
 * Its pixels are cut into slices of these heights. Each runs column by column, so that a letter which comes again is
 * one run of bytes that comes again.
 */
export interface ExactBox extends Box {
  heights: number[];
  layout: Layout;
}

/** The colour is 0xRRGGBB. */
export interface Fill extends Box {
  colour: number;
}

/** A JPEG. Only these parts of it are drawn, so that a still window over a film stays sharp. */
export interface CoarseBox extends Box {
  parts: Box[];
}

/** They are carried out in this order. */
export interface Steps {
  /** Replaces the parts that are left to the film. No step draws into those. */
  withheld?: Box[];
  keeps: Stored[];
  moves: Move[];
  restores: Stored[];
  fills: Fill[];
  coarse: CoarseBox[];
  exact: ExactBox[];
}

const LENGTH_BYTES = 4;
/** More than the JSON of any picture needs for each pixel of the screen, and besides. */
const [JSON_BYTES_A_PIXEL, JSON_BYTES] = [1, 4096];

/** Exact boxes cover the screen twice at most: once for what has changed, and once for what is sharpened. */
export const mostBytesFor = (screen: Picture): number => (6 + JSON_BYTES_A_PIXEL) * areaOf(screen) + JSON_BYTES;

/** From one pixel's byte to the next one's, and to its own next byte; and the mask for the pixel before. */
const stridesOf = (layout: Layout, pixels: number): { step: number; plane: number; kept: number } => ({
  step: layout === "grey" ? 1 : 3,
  plane: layout === "grey" ? pixels : 1,
  kept: layout === "photograph" ? 0xff : 0,
});

function writeSlice({ pixels, width }: Picture, box: Box, layout: Layout, bytes: Uint8Array, start: number): void {
  const [{ step, plane, kept }, depth] = [stridesOf(layout, areaOf(box)), box.height * width];
  let at = start;
  let lastGreen = 0;
  let lastRed = 0;
  let lastBlue = 0;
  for (let top = box.y * width + box.x, right = top + box.width; top < right; top++) {
    for (let from = top, end = top + depth; from < end; from += width, at += step) {
      const pixel = pixels[from] as number;
      const green = pixel >> 8;
      const red = (pixel >> 16) - green;
      const blue = pixel - green;
      bytes[at] = green - lastGreen;
      bytes[at + plane] = red - lastRed;
      bytes[at + 2 * plane] = blue - lastBlue;
      lastGreen = green & kept;
      lastRed = red & kept;
      lastBlue = blue & kept;
    }
  }
}

/** Writes the pixels of all exact boxes, then the JSON, and then that one's length. Returns the part that it used. */
export function writeSteps(steps: Steps, screen: Picture, bytes: Uint8Array): Uint8Array {
  let at = 0;
  for (const { x, y, width, heights, layout } of steps.exact) {
    let top = y;
    for (const height of heights) {
      writeSlice(screen, { x, y: top, width, height }, layout, bytes, at);
      top += height;
      at += 3 * width * height;
    }
  }
  const json = new TextEncoder().encode(JSON.stringify(steps));
  bytes.set(json, at);
  new DataView(bytes.buffer, bytes.byteOffset).setUint32(at + json.length, json.length);
  return bytes.subarray(0, at + json.length + LENGTH_BYTES);
}

/** Gives red, green, blue and alpha, row by row. */
function readBox({ width, height, heights, layout }: ExactBox, bytes: Uint8Array): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Int32Array(width * height);
  let firstRow = 0;
  for (const rows of heights) {
    const { step, plane, kept } = stridesOf(layout, width * rows);
    let at = 3 * firstRow;
    let green = 0;
    let red = 0;
    let blue = 0;
    for (let top = firstRow, right = top + width; top < right; top++) {
      for (let to = top, end = top + width * rows; to < end; to += width, at += step) {
        green = (bytes[at] as number) + (green & kept);
        red = (bytes[at + plane] as number) + (red & kept);
        blue = (bytes[at + 2 * plane] as number) + (blue & kept);
        pixels[to] = ((red + green) & 0xff) | ((green & 0xff) << 8) | (((blue + green) & 0xff) << 16) | (0xff << 24);
      }
    }
    firstRow += width * rows;
  }
  return new Uint8ClampedArray(pixels.buffer);
}

/** `pixels` has those of each exact box. */
export function readSteps(bytes: Uint8Array): { steps: Steps; pixels: Uint8ClampedArray<ArrayBuffer>[] } {
  const end = bytes.length - LENGTH_BYTES;
  const start = end - new DataView(bytes.buffer, bytes.byteOffset).getUint32(end);
  const steps: Steps = JSON.parse(new TextDecoder().decode(bytes.subarray(start, end)));
  let at = 0;
  const pixels = steps.exact.map((box) => {
    const first = at;
    at += 3 * areaOf(box);
    return readBox(box, bytes.subarray(first, at));
  });
  if (at !== start) throw new Error("A picture has other pixels than its boxes need.");
  return { steps, pixels };
}
