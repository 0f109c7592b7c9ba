import { type Box, bottomOf, rightOf } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { TILE } from "./tiles.ts";

const PROBES = 24;
const LEAST_MATCHES = 4;

function isSameRun(a: Int32Array, atA: number, b: Int32Array, atB: number): boolean {
  for (let step = 0; step < TILE; step++) if (a[atA + step] !== b[atB + step]) return false;
  return true;
}

function isVaried(pixels: Int32Array, start: number): boolean {
  return new Set(pixels.subarray(start, start + TILE)).size > TILE / 2;
}

/**
 * Whether the box shows what it did before, only moved along one axis. A camera's pan never repeats pixels exactly.
 * `starts` are the first pixels of tiles that have changed.
 */
export function hasScrolled({ pixels, width }: Picture, before: Int32Array, box: Box, starts: number[]): boolean {
  const votes = new Map<number, number>();
  let probes = 0;
  for (let index = 0; index < starts.length; index += Math.ceil(starts.length / PROBES)) {
    const start = (starts[index] as number) + (TILE / 2) * width;
    if (!isVaried(pixels, start) || isSameRun(pixels, start, before, start)) continue;
    probes++;
    const x = start % width;
    const search = (from: number, to: number, stride: number): void => {
      for (let at = from; at < to; at += stride) {
        if (isSameRun(pixels, start, before, at)) votes.set(at - start, (votes.get(at - start) ?? 0) + 1);
      }
    };
    search(box.y * width + x, bottomOf(box) * width, width);
    search(start - x + box.x, start - x + rightOf(box) - TILE, 1);
  }
  return Math.max(0, ...votes.values()) >= Math.max(LEAST_MATCHES, probes / 3);
}
