import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { GATHER_MS, OVERDUE_MS, Receipts } from "./receipts.ts";

afterEach(() => void vi.useRealTimers());

const inputs = fc.array(fc.tuple(fc.constantFrom("key", "pointer"), fc.nat(4000)), { maxLength: 12 });

test("a link that answers raises no alarm, and one that falls silent does so soon after the next input", async () => {
  const property = fc.asyncProperty(inputs, fc.nat(OVERDUE_MS - GATHER_MS - 1), async (before, roundTripMs) => {
    vi.useFakeTimers();
    const silence = { promise: Promise.resolve() };
    const receipts = new Receipts(() => silence.promise.then(() => new Promise((go) => setTimeout(go, roundTripMs))));
    const alarms = [];
    receipts.isOverdue.subscribe((isOverdue) => isOverdue && alarms.push(true));
    for (const [kind, pauseMs] of before) {
      receipts.noteInput(kind);
      await vi.advanceTimersByTimeAsync(pauseMs);
    }
    await vi.runAllTimersAsync();
    expect([alarms, receipts.hasUnconfirmedKeys]).toEqual([[], false]);

    silence.promise = new Promise((resolve) => {
      silence.end = resolve;
    });
    receipts.noteInput("key");
    await vi.advanceTimersByTimeAsync(OVERDUE_MS);
    expect([receipts.isOverdue.value, receipts.hasUnconfirmedKeys]).toEqual([true, true]);
    silence.end();
    await vi.runAllTimersAsync();
    expect([receipts.isOverdue.value, receipts.hasUnconfirmedKeys]).toEqual([false, false]);
  });
  await fc.assert(property, { numRuns: 40 });
});
