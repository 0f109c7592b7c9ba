import { expect, test, vi } from "vitest";
import { setLongTimeout } from "./long-timer.ts";

test("a year's timer fires after a year", () => {
  vi.useFakeTimers();
  const [year, callback] = [365 * 86_400_000, vi.fn()];
  setLongTimeout(callback, year);
  vi.advanceTimersByTime(year - 1);
  expect(callback).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(callback).toHaveBeenCalledOnce();
  vi.useRealTimers();
});
