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

test("a page that waits for the size is offered it when it is alone, and not beside another", () => {
  const [size, first, second] = [new ScreenSize(vi.fn()), { send: vi.fn() }, { send: vi.fn() }];
  size.report(first, { wantsSize: true, hasSize: false });
  expect(first.send).toHaveBeenCalledOnce();
  size.report(first, { wantsSize: true, hasSize: true });
  size.report(second, { wantsSize: true, hasSize: false });
  // As when a VNC client has resized the screen.
  size.report(first, { wantsSize: true, hasSize: false });
  expect([first.send.mock.calls.length, second.send.mock.calls.length]).toEqual([1, 0]);
});

test("beside a VNC client, a page that waits is not offered the size, even when its owner leaves", () => {
  const restore = vi.fn();
  const [size, phone, owner] = [new ScreenSize(restore, () => true), { send: vi.fn() }, {}];
  size.report(phone, { wantsSize: true, hasSize: false });
  expect(restore).not.toHaveBeenCalled();
  size.report(owner, { wantsSize: true, hasSize: true });
  size.leave(owner);
  expect([phone.send.mock.calls.length, restore.mock.calls.length]).toEqual([0, 1]);
});
