import { areaOf, overlap } from "@baseimage-gui/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Finder } from "./finder.ts";

const SCREEN = { x: 0, y: 0, width: 400, height: 300 };
const MAIN = { id: 1, box: SCREEN };
const PAPER = 0xffffff;
const noise = (a, b) => (Math.imul(Math.imul(a + 1, 0x9e3779b1) ^ b, 0x85ebca6b) >>> 13) & 0xffff;

const photograph = (x, y, seed = 0) =>
  0x010101 * Math.round(110 + 60 * Math.sin(x / 40 + seed) * Math.cos(y / 30)) +
  0x10101 * (noise(x + seed * 999, y) % 4) +
  (noise(y, x) % 8);
const letters = (ink) => (x, y, seed) => (y % 14 < 10 && noise(x + seed * 999, y) % 4 === 0 ? ink : PAPER);
const ink = fc.constantFrom(0, 0x00ff00, 0xffff00, 0x87ffff, 0xc0c0c0);

/** Fills the box with `colour(x, y, count)` before each survey, and returns what each has found. */
function watch(box, colour, surveys, scene = newScene()) {
  return Array.from({ length: surveys }, (_, count) => {
    for (let y = box.y; y < box.y + box.height; y++) {
      for (let x = box.x; x < box.x + box.width; x++) scene.pixels[y * SCREEN.width + x] = colour(x, y, count);
    }
    return scene.finder.survey(SCREEN);
  });
}

function newScene() {
  const pixels = new Int32Array(areaOf(SCREEN)).fill(PAPER);
  const finder = new Finder({ ...SCREEN, pixels });
  finder.restack([MAIN]);
  finder.survey(SCREEN);
  return { pixels, finder };
}

const between = (min, max) => fc.integer({ min, max });
const box = fc.record({ x: fc.nat(140), y: fc.nat(100), width: between(130, 260), height: between(110, 200) });
const quickly = (property) => fc.assert(property, { numRuns: 20 });

test("a film is found to the pixel, and ends when it stands still", () => {
  quickly(
    fc.property(box, (where) => {
      const scene = newScene();
      expect(watch(where, photograph, 4, scene).at(-1)).toEqual({ box: where, parts: [where] });
      expect(watch(where, (x, y) => photograph(x, y, 3), 3, scene).at(-1)).toBeUndefined();
    }),
  );
});

test("changing text is no film, and neither is a scrolling page with a photograph", () => {
  quickly(
    fc.property(box, between(1, 40), ink, (where, speed, colour) => {
      expect(watch(where, letters(colour), 6).filter(Boolean)).toEqual([]);
      expect(watch(where, (x, y, count) => photograph(x, y + speed * count), 6).filter(Boolean)).toEqual([]);
    }),
  );
});

test("a window that opens over a film is left out at once, and the film ends if its own window moves", () => {
  quickly(
    fc.property(box, fc.nat(300), fc.nat(200), (where, x, y) => {
      const scene = newScene();
      watch(where, photograph, 4, scene);
      const menu = { x, y, width: 80, height: 90 };
      const { parts } = scene.finder.restack([{ id: 2, box: menu }, MAIN]);
      expect(parts.filter((part) => overlap(part, menu))).toEqual([]);
      expect(parts.reduce((sum, part) => sum + areaOf(part), areaOf(overlap(where, menu)))).toBe(areaOf(where));
      expect(scene.finder.restack([{ id: 1, box: { ...SCREEN, x: 1 } }])).toBeUndefined();
    }),
  );
});

test("two things that move in one window are one film, unless there is text between them", () => {
  const both = { x: 0, y: 32, width: 400, height: 160 };
  const around = (gap) => (x, y, count) => (x < 160 || x >= 288 ? photograph(x, y, count) : gap(x, y, 0));
  expect(
    watch(
      both,
      around(() => PAPER),
      4,
    ).at(-1).box,
  ).toEqual(both);
  expect(watch(both, around(letters(0)), 4).at(-1).box).toEqual({ ...both, width: 160 });
});
