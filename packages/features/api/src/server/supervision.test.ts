import { EventEmitter } from "node:events";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { LINGER_MS, Supervision } from "./supervision.ts";

function join(supervision, mayPause) {
  const page = Object.assign(new EventEmitter(), { sendAside: (state) => Object.assign(page, { state }) });
  supervision.admit(page, mayPause);
  return page;
}

test("the sign stays until a while after the last call", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const supervision = new Supervision();
  const page = join(supervision, true);
  expect(page.state).toBeUndefined();
  const [first, second] = [supervision.begin(), supervision.begin()];
  first();
  vi.advanceTimersByTime(2 * LINGER_MS);
  second();
  vi.advanceTimersByTime(LINGER_MS - 1);
  expect(page.state.isActing).toBe(true);
  vi.advanceTimersByTime(1);
  expect(page.state.isActing).toBe(false);
});

test("the pause is as the last page with the right has set it, also after that has left", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), fc.constantFrom(true, false, "yes", undefined))), (wishes) => {
      const supervision = new Supervision();
      for (const [mayPause, isPaused] of wishes) {
        const page = join(supervision, mayPause);
        page.emit("aside", { type: "agentPause", isPaused });
        page.emit("close");
      }
      const expected = wishes.findLast(([mayPause, wish]) => mayPause && typeof wish === "boolean")?.[1] ?? false;
      expect(join(supervision, false).state?.isPaused ?? false).toBe(expected);
      if (expected) expect(() => supervision.check("")).toThrow("paused");
      else supervision.check("");
    }),
  );
});
