// Guesses by how much a picture has moved, by looking for a few of its runs of pixels in what the page has.
import { type Box, between, overlap } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { isSameRun } from "./compare.ts";
import { COARSE } from "./mirror.ts";
import { RUN, spread } from "./samples.ts";

export interface Shift {
  dx: number;
  dy: number;
}

/** How many runs are looked for: along their own row and column, and then all around. */
const [STRAIGHT_PROBES, SLANTED_PROBES] = [24, 4];
/** How far a window is followed that is dragged at a slant. */
const REACH = 256;
/** A run that is found this often is part of a pattern, and says little. */
const MOST_FINDS = 48;
const MOST_GUESSES = 4;

/** Where the run first changes its colour, if it does so often enough to be told from others. Otherwise 0. */
export function firstEdge(pixels: Int32Array, start: number): number {
  let [first, edges] = [0, 0];
  for (let step = RUN - 1; step > 0; step--) {
    if (pixels[start + step] === pixels[start + step - 1]) continue;
    first = step;
    edges++;
  }
  return edges >= 3 ? first : 0;
}

function shiftsOfRun(screen: Picture, { pixels, width }: Picture, start: number, places: Box): Shift[] {
  const edge = firstEdge(screen.pixels, start);
  const [after, before] = [screen.pixels[start + edge], screen.pixels[start + edge - 1]];
  const [x, y] = [start % width, Math.floor(start / width)];
  const found: Shift[] = [];
  for (let row = places.y; row < places.y + places.height && found.length < MOST_FINDS; row++) {
    for (let at = row * width + places.x, end = at + places.width; at < end; at++) {
      if (((pixels[at + edge] as number) & ~COARSE) !== after) continue;
      if (((pixels[at + edge - 1] as number) & ~COARSE) !== before) continue;
      if (isSameRun(screen.pixels, start, pixels, at, RUN, ~COARSE))
        found.push({ dx: at - row * width - x, dy: row - y });
    }
  }
  return found;
}

/** The likeliest first. `runs` has the first pixels of runs that differ, and that have edges. */
export function guessShifts(screen: Picture, mirror: Picture, runs: number[], isSlanted: boolean): Shift[] {
  const { width, height } = screen;
  const starts = between(0, 0, width - RUN + 1, height);
  const count = isSlanted ? SLANTED_PROBES : STRAIGHT_PROBES;
  const votes = new Map<number, Shift & { weight: number }>();
  for (const start of spread(runs, count)) {
    const [x, y] = [start % width, Math.floor(start / width)];
    const places = isSlanted
      ? [between(x - REACH, y - REACH, x + REACH, y + REACH)]
      : [between(x, 0, x + 1, height), between(0, y, width, y + 1)];
    const shifts = places.flatMap((box) => shiftsOfRun(screen, mirror, start, overlap(box, starts) as Box));
    for (const { dx, dy } of shifts) {
      const key = dy * 2 * width + dx;
      votes.set(key, { dx, dy, weight: (votes.get(key)?.weight ?? 0) + 1 / shifts.length });
    }
  }
  return [...votes.values()].sort((a, b) => b.weight - a.weight).slice(0, MOST_GUESSES);
}
