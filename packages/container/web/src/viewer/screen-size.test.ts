import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { ScreenSize } from "./screen-size.ts";

afterEach(() => vi.useRealTimers());

test("whoever comes and goes, the size ends up with a viewer who is there, or as configured", () => {
  vi.useFakeTimers();
  fc.assert(
    fc.property(fc.array(fc.nat(3)), (visits) => {
      let owner;
      const present = new Set();
      const size = new ScreenSize(() => {
        owner = undefined;
      });
      const tell = (page) => size.report(page, { wantsSize: page.wantsSize, hasSize: owner === page });
      const take = (page) => {
        owner = page;
        for (const each of [page, ...present]) tell(each);
      };
      const pages = [true, true, false, false].map((wantsSize) => {
        const page = { wantsSize, send: () => take(page) };
        return page;
      });
      for (const page of visits.map((index) => pages[index])) {
        if (present.delete(page)) size.leave(page);
        else (page.wantsSize ? take : tell)(present.add(page) && page);
        if (present.size === 0) vi.runAllTimers();
        expect(owner ? present.has(owner) : [...present].every(({ wantsSize }) => !wantsSize)).toBe(true);
      }
    }),
  );
});

test("a reload leaves the size alone", () => {
  vi.useFakeTimers();
  const restore = vi.fn();
  const [size, before, after] = [new ScreenSize(restore), {}, {}];
  size.report(before, { wantsSize: true, hasSize: true });
  size.leave(before);
  size.report(after, { wantsSize: true, hasSize: true });
  vi.runAllTimers();
  expect(restore).not.toHaveBeenCalled();
});
