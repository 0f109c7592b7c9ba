import { areaOf, overlap } from "@baseimage-gui/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mostBytesFor, readSteps, TILE, writeSteps } from "../steps.ts";
import { Composer } from "./composer.ts";

// Neither is a multiple of a cell or a tile.
const [WIDTH, HEIGHT] = [421, 290];
const WHOLE = { x: 0, y: 0, width: WIDTH, height: HEIGHT };
const SLOW = { changed: 0, sharpened: 9000 };

function noise(x, y) {
  const mixed = Math.imul(Math.imul(x, 0x9e3779b1) ^ Math.imul(y, 0x85ebca77), 0xc2b2ae3d);
  return Math.imul(mixed ^ (mixed >>> 15), 0x27d4eb2f) >>> 8;
}

/** Endless sheets, as the colour at a place. */
const SHEETS = {
  text: (x, y) => ((y & 15) < 11 && noise(x >> 1, y >> 1) % 3 === 0 ? 0x101010 * (noise(x, y) & 3) : 0xffffff),
  fringedText: (x, y) => ((y & 15) < 11 && noise(x >> 1, y >> 1) % 3 === 0 ? noise(x, y) & 0x3f3f3f : 0xfefefe),
  // All but a few pixels fit many shifts.
  repeated: (x, y) => (noise(x, y) % 2000 === 0 ? 0xfffffe : SHEETS.text(x, y & 15)),
  stripes: (x, y) => (x % 4 === 0 ? 0xc04020 : y % 3 === 0 ? 0x2040c0 : 0),
  // Its tiles differ only beside their diagonals.
  sameDiagonals: (x, y) => ((x & 63) === (y & 63) ? 0 : SHEETS.text(x, y)),
  photograph: (x, y) => noise(x, y),
  blank: () => 0x808080,
};

function eachPixel({ x, y, width, height }, action) {
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++) action((y + row) * WIDTH + x + column, column, row);
}

/** A screen, its composer, and a page that carries out the steps as they are written down. */
function connect(slots) {
  const screen = { width: WIDTH, height: HEIGHT, pixels: new Int32Array(WIDTH * HEIGHT) };
  const [composer, page, store] = [new Composer(screen, slots), screen.pixels.slice(), new Map()];
  const [bytes, own] = [new Uint8Array(mostBytesFor(screen)), { composer, page, now: 0, withheld: [] }];
  const tileAt = (column, row) => overlap({ x: column * TILE, y: row * TILE, width: TILE, height: TILE }, WHOLE);
  function paint(box, colourAt) {
    if (own.withheld.some((part) => overlap(part, box))) throw new Error("It draws over the film.");
    if (areaOf(overlap(box, WHOLE)) !== areaOf(box)) throw new Error("It draws beside the screen.");
    eachPixel(box, (at, column, row) => (page[at] = colourAt(at, row * box.width + column)));
  }
  own.draw = (box, sheet, left = 0, top = 0) => {
    eachPixel(box, (at, column, row) => (screen.pixels[at] = SHEETS[sheet](left + column + 999, top + row + 999)));
    composer.noteDrawn(box);
  };
  own.picture = (ms = 100, allowance = SLOW) => {
    own.now += ms;
    const composed = composer.compose(allowance, own.now);
    if (!composed) return undefined;
    const { steps, pixels } = readSteps(writeSteps(composed, screen, bytes));
    own.withheld = steps.withheld ?? own.withheld;
    for (const part of own.withheld) eachPixel(part, (at) => (page[at] = -2));
    for (const [column, row, slot] of steps.keeps) {
      store.set(slot, []);
      eachPixel(tileAt(column, row), (at) => store.get(slot).push(page[at]));
    }
    for (const move of steps.moves) {
      const [before, source] = [page.slice(), { ...move, x: move.x + move.dx, y: move.y + move.dy }];
      if (areaOf(overlap(source, WHOLE)) !== areaOf(move)) throw new Error("It copies from beside the screen.");
      paint(move, (at) => before[at + move.dy * WIDTH + move.dx]);
    }
    for (const [column, row, slot] of steps.restores) paint(tileAt(column, row), (_, index) => store.get(slot)[index]);
    for (const box of steps.fills) paint(box, () => box.colour);
    for (const box of steps.coarse.flatMap(({ parts }) => parts)) paint(box, (at) => ~screen.pixels[at]);
    for (const [index, box] of steps.exact.entries()) {
      const rgba = pixels[index];
      paint(box, (_, at) => (rgba[4 * at] << 16) | (rgba[4 * at + 1] << 8) | rgba[4 * at + 2]);
    }
    return { ...steps, sent: [...steps.exact, ...steps.coarse].reduce((sum, box) => sum + areaOf(box), 0) };
  };
  /** A JPEG's likeness counts as right where `mayBeCoarse`. */
  own.wrong = (mayBeCoarse) =>
    page.reduce((count, pixel, at) => {
      const isRight = pixel === screen.pixels[at] || (mayBeCoarse && (pixel === ~screen.pixels[at] || pixel === -2));
      return isRight ? count : count + 1;
    }, 0);
  return own;
}

const box = fc
  .record({ x: fc.nat(WIDTH - 1), y: fc.nat(HEIGHT - 1), width: fc.nat(WIDTH), height: fc.nat(HEIGHT) })
  .map(({ x, y, width, height }) => overlap({ x: x >> 1, y: y >> 1, width: width + 1, height: height + 1 }, WHOLE));
const sheet = fc.constantFrom(...Object.keys(SHEETS));
const distance = fc.oneof(fc.constant(0), fc.integer({ min: -70, max: 70 }));
const pane = fc.nat(1);
const event = fc.oneof(
  { weight: 5, arbitrary: fc.tuple(fc.constant("scroll"), pane, distance, distance) },
  { weight: 2, arbitrary: fc.tuple(fc.constant("show"), pane, sheet) },
  { weight: 6, arbitrary: fc.tuple(fc.constant("picture"), fc.constantFrom(16, 100, 300), fc.constantFrom(0, 1e6)) },
  fc.tuple(fc.constant("menu"), box, sheet),
  fc.tuple(fc.constant("film"), fc.array(box, { maxLength: 2 })),
  fc.tuple(fc.constant("spoil"), box),
);

test("whatever is scrolled, shown and withheld, no picture has a wrong pixel, and the last is exact", () => {
  const kinds = new Set();
  const property = (second, sheets, events, slots) => {
    const own = connect(slots);
    const panes = [WHOLE, second].map((where, index) => ({ where, sheet: sheets[index], left: 0, top: 0 }));
    const redraw = ({ where, sheet, left, top }) => own.draw(where, sheet, left, top);
    const change = (index, changes) => {
      Object.assign(panes[index], changes);
      panes.slice(index).forEach(redraw);
    };
    const actions = {
      scroll: (index, dx, dy) => change(index, { left: panes[index].left + dx, top: panes[index].top + dy }),
      show: (index, sheet) => change(index, { sheet }),
      menu: own.draw,
      film: (parts) => own.composer.withhold(parts),
      spoil(where) {
        eachPixel(where, (at) => (own.page[at] = -3));
        own.composer.noteUnknown([where]);
      },
      picture(ms, changed) {
        const steps = own.picture(ms, { ...SLOW, changed }) ?? {};
        for (const [kind, list] of Object.entries(steps)) if (list.length > 0) kinds.add(kind);
        expect(own.wrong(true)).toBe(0);
      },
    };
    for (const [name, ...details] of [["show", 0, sheets[0]], ["picture", 0, 0], ...events, ["film", []]])
      actions[name](...details);
    for (let round = 0; round < 50 && own.composer.dueAt < Infinity; round++) own.picture(300);
    expect([own.wrong(false), own.composer.stale]).toEqual([0, undefined]);
  };
  const events = fc.array(event, { minLength: 10, maxLength: 40 });
  fc.assert(fc.property(box, fc.tuple(sheet, sheet), events, fc.constantFrom(3, 40, undefined), property), {
    numRuns: 40,
  });
  expect([...kinds].sort()).toEqual(["coarse", "exact", "fills", "keeps", "moves", "restores", "withheld"]);
});

const PANE = { x: 77, y: 23, width: 333, height: 267 };

test.each([
  ["down", 0, 12],
  ["up", 0, -53],
  ["to the right", 20, 0],
  ["to the left", -9, 0],
  ["at a slant", 11, -17],
])(
  "text that scrolls %s beside a side bar, a header and a scroll bar costs little more than what is new",
  (_, dx, dy) => {
    const own = connect();
    for (let step = 0; step < 4; step++) {
      own.draw(WHOLE, "fringedText");
      own.draw(PANE, "text", step * dx, step * dy);
      own.draw({ x: 412, y: 30 + 5 * step, width: 7, height: 40 }, "blank");
      const { moves, sent, coarse } = own.picture();
      expect([own.wrong(false), coarse]).toEqual([0, []]);
      if (step === 0) continue;
      expect(moves).toMatchObject([{ dx, dy }]);
      // Pixels go in cells of 32.
      expect(sent).toBeLessThan(1.3 * (Math.abs(dy) * PANE.width + (dx ? 64 * PANE.height : 0)) + 4000);
    }
  },
);

test("a tab that comes back, and what a menu has covered, are not sent again", () => {
  const own = connect();
  const show = (...details) => {
    own.draw(...details);
    return own.picture();
  };
  show(WHOLE, "text");
  expect(show(WHOLE, "fringedText", 0, 5000).sent).toBeGreaterThan(areaOf(WHOLE) / 2);
  expect(show(WHOLE, "text").sent).toBeLessThan(500);
  show({ x: 50, y: 50, width: 150, height: 200 }, "stripes");
  expect(show(WHOLE, "text").sent).toBeLessThan(500);
  expect(own.wrong(false)).toBe(0);
});

test("a photograph is coarse while it moves, only its new rows are sent, and it is sharpened in pieces", () => {
  const own = connect();
  for (let step = 0; step < 5; step++) {
    own.draw(WHOLE, "photograph", 0, 16 * step);
    const { exact, sent } = own.picture(16);
    expect([exact, sent]).toEqual([[], step === 0 ? areaOf(WHOLE) : 16 * WIDTH]);
  }
  expect(own.picture(100)).toBeUndefined();
  while (own.composer.dueAt < Infinity) expect(own.picture(100).sent).toBeLessThan(2.5 * SLOW.sharpened);
  expect(own.wrong(false)).toBe(0);
});

test("a window over a film stays exact, and text is never taken for a film, however fast it changes", () => {
  const own = connect();
  const window = { x: 150, y: 90, width: 130, height: 120 };
  for (let frame = 0; frame < 8; frame++) {
    own.draw(WHOLE, "photograph", 1000 * frame);
    own.draw(window, "text");
    own.picture(100, { changed: frame === 0 ? 1e6 : 0, sharpened: 0 });
  }
  const coarse = [];
  eachPixel({ x: 182, y: 122, width: 66, height: 56 }, (at) => own.page[at] < 0 && coarse.push(at));
  expect([coarse, own.page[0] < 0]).toEqual([[], true]);
  for (let frame = 0; frame < 8; frame++) {
    own.draw(WHOLE, "text", 1000 * frame);
    expect(own.picture(16).coarse).toEqual([]);
  }
});

test("each turn of the wheel beside a larger film is a copy", () => {
  const own = connect();
  const [film, pane] = [
    { x: 192, y: 0, width: 229, height: HEIGHT },
    { x: 0, y: 0, width: 128, height: HEIGHT },
  ];
  for (let frame = 0; frame < 30; frame++) {
    own.draw(film, "photograph", 1000 * frame);
    own.draw(pane, "text", 0, 20 * Math.floor(frame / 5));
    const { moves } = own.picture(33);
    expect(moves, `frame ${frame}`).toMatchObject(frame > 0 && frame % 5 === 0 ? [{ dx: 0, dy: 20 }] : []);
  }
});
