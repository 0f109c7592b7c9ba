import fc from "fast-check";
import { expect, test } from "vitest";
import { blankColour } from "./blank.ts";

const [WIDTH, HEIGHT] = [480, 360];
/** As in xterm's own font. */
const DOLLAR = ["..#..", ".####", "#.#..", "#.#..", ".###.", "..#.#", "..#.#", "####.", "..#.."];
const ARROW = ["#....", ".#...", "..#..", "...#.", "....#", "...#.", "..#..", ".#...", "#...."];

function canvas(background) {
  const picture = { width: WIDTH, height: HEIGHT, data: Buffer.alloc(WIDTH * HEIGHT * 4) };
  const fill = (left, top, width, height, colour = background ^ 0x808080, holds = () => true) => {
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++)
        if (holds(x, y)) picture.data.writeUInt32LE(colour, ((top + y) * WIDTH + left + x) * 4);
  };
  fill(0, 0, WIDTH, HEIGHT, background);
  const letter = (rows, left, top) => fill(left, top, 5, 9, undefined, (x, y) => rows[y][x] === "#");
  return { picture, fill, letter, background };
}

const TRIMMINGS = {
  cursor: ({ fill }) => fill(60, 4, 9, 18),
  hollowCursor: ({ fill }) => fill(60, 4, 9, 18, undefined, (x, y) => x % 8 === 0 || y % 17 === 0),
  slider: ({ fill }) => fill(WIDTH - 12, 30, 8, 90, undefined, (x, y) => Math.min(x, 7 - x) + Math.min(y, 89 - y) > 2),
  stippledBar: ({ fill }) => fill(0, 0, 14, HEIGHT, undefined, (x, y) => (x + y) % 2 === 0),
  lowerBar: ({ fill }) => fill(30, HEIGHT - 14, 300, 10),
  border: ({ fill }) => fill(0, 0, WIDTH, HEIGHT, undefined, (x, y) => x % (WIDTH - 1) === 0 || y % (HEIGHT - 1) === 0),
  noise: ({ fill, background }) => fill(100, 100, 50, 50, background ^ 0x030303, (x, y) => (x * y) % 3 === 0),
};

test("a cursor, a border and scroll bars leave a window of any colour blank, and one letter does not", () => {
  const holds = (colour, names, rows) => {
    const drawing = canvas(colour);
    for (const name of names) TRIMMINGS[name](drawing);
    expect(blankColour(drawing.picture)).toBe(`#${colour.toString(16).padStart(6, "0")}`);
    drawing.letter(rows, names.includes("stippledBar") ? 17 : 2, 4);
    expect(blankColour(drawing.picture)).toBeUndefined();
  };
  const trimmings = fc.subarray(Object.keys(TRIMMINGS));
  fc.assert(fc.property(fc.nat(0xffffff), trimmings, fc.constantFrom(DOLLAR, ARROW), holds), { numRuns: 40 });
});

test("a status line, or a large plain shape, is something", () => {
  const status = canvas(0);
  status.fill(0, HEIGHT - 20, WIDTH, 1);
  for (let at = 0; at < 9; at++) status.letter(DOLLAR, 4 + at * 7, HEIGHT - 14);
  const shape = canvas(0xffffff);
  shape.fill(100, 100, 100, 100);
  expect([blankColour(status.picture), blankColour(shape.picture)]).toEqual([undefined, undefined]);
});

test("a window of one pixel is blank", () => {
  expect(blankColour({ width: 1, height: 1, data: Buffer.alloc(4) })).toBe("#000000");
});
