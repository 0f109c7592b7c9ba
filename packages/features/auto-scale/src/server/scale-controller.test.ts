import fc from "fast-check";
import { safeParse } from "valibot";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { channel } from "./main.ts";
import { GRACE_MS, PACE_MS, ScaleController } from "./scale-controller.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function setUp() {
  const scales = [];
  const desktop = { scales: "any", look: async () => {}, setScale: async (scale) => void scales.push(scale) };
  const shrink = vi.fn(async () => {});
  const controller = new ScaleController(shrink);
  const pages = [0, 1, 2].map(() => ({ send: vi.fn() }));
  controller.use(desktop);
  for (const page of pages) controller.admit(page);
  return { scales, desktop, shrink, controller, pages };
}

test("the scale ends at the latest claim, or at 1, and changes no faster than its pace", async () => {
  const step = fc.record({
    page: fc.nat(2),
    density: fc.constantFrom(undefined, 1, 1.5, 2),
    ability: fc.constantFrom("none", "whole", "any"),
    ms: fc.constantFrom(0, 50, 3000),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(step), async (steps) => {
      const { scales, desktop, controller, pages } = setUp();
      const start = Date.now();
      for (const { page, density, ability, ms } of steps) {
        controller.report(pages[page], density && { density, canResize: true });
        desktop.scales = ability;
        controller.review();
        await vi.advanceTimersByTimeAsync(ms);
      }
      await vi.advanceTimersByTimeAsync(GRACE_MS + 2 * PACE_MS);
      const standing = steps.filter(({ page }, at) => !steps.slice(at + 1).some((later) => later.page === page));
      const wanted = standing.findLast(({ density }) => density)?.density ?? 1;
      expect(scales.at(-1)).toBe(desktop.scales === "none" ? 1 : wanted);
      expect(scales.length).toBeLessThanOrEqual((Date.now() - start) / PACE_MS);
      for (const { send } of pages) expect(send.mock.lastCall[0].scales).toBe(desktop.scales);
    }),
  );
});

test("a reloaded page keeps the scale, and a screen that no page will resize is shrunk once", async () => {
  const { scales, desktop, shrink, controller, pages } = setUp();
  controller.report(pages[0], { density: 2, canResize: true });
  controller.leave(pages[0]);
  await vi.advanceTimersByTimeAsync(GRACE_MS - 1);
  controller.report(pages[1], { density: 2, canResize: false });
  await vi.advanceTimersByTimeAsync(2 * GRACE_MS);
  expect(scales).toEqual([2]);
  desktop.scales = "none";
  for (const _ of [1, 2]) {
    controller.review();
    await vi.advanceTimersByTimeAsync(PACE_MS);
  }
  expect(shrink.mock.calls).toEqual([[2]]);
});

test("whatever a page claims, the density is from 1 to 4", () => {
  fc.assert(
    fc.property(fc.oneof(fc.anything(), fc.record({ density: fc.double(), canResize: fc.boolean() })), (value) => {
      const { success, output } = safeParse(channel.receives.scaleReport.fields.claim, value);
      expect((success ? output?.density : undefined) ?? 1).toSatisfy((density) => density >= 1 && density <= 4);
    }),
  );
});
