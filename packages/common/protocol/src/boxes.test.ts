import fc from "fast-check";
import { expect, test } from "vitest";
import { contains, hull, overlap, without } from "./boxes.ts";

const [place, side] = [fc.integer({ min: -4, max: 8 }), fc.integer({ min: 1, max: 8 })];
const box = fc.record({ x: place, y: place, width: side, height: side });
const pixelsOf = ({ x, y, width, height }) =>
  Array.from({ length: width * height }, (_, at) => `${x + (at % width)},${y + Math.floor(at / width)}`);

test("what is left of a box has each pixel outside the holes once", () => {
  fc.assert(
    fc.property(box, fc.array(box, { maxLength: 4 }), (whole, holes) => {
      const gone = holes.flatMap(pixelsOf);
      const left = pixelsOf(whole).filter((pixel) => !gone.includes(pixel));
      expect(without([whole], holes).flatMap(pixelsOf).sort()).toEqual(left.sort());
    }),
  );
});

test("the overlap has the pixels of both, and the hull holds both", () => {
  fc.assert(
    fc.property(box, box, (a, b) => {
      const both = overlap(a, b);
      expect(both ? pixelsOf(both) : []).toEqual(pixelsOf(a).filter((pixel) => pixelsOf(b).includes(pixel)));
      expect(contains(hull(a, b), a) && contains(hull(a, b), b)).toBe(true);
    }),
  );
});
