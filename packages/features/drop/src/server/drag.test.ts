import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ACCEPTANCES, dragOnto, MOST_POSITIONS } from "./drag.ts";

const flags = fc.option(fc.constantFrom(0, 1, 1, 2, 3, 3), { nil: undefined, freq: 30 });
const windows = fc.record({
  version: fc.integer({ min: 3, max: 5 }),
  statuses: fc.array(flags, { minLength: MOST_POSITIONS, maxLength: MOST_POSITIONS }),
  result: fc.constantFrom(0, 1, undefined),
  wasFetched: fc.boolean(),
});

test("whatever a window answers, a drag ends once, and drops only on a steady yes", async () => {
  vi.useFakeTimers();
  const property = fc.asyncProperty(windows, async ({ version, statuses, result, wasFetched }) => {
    const [sent, heard] = [[], []];
    const peer = {
      offer: { type: 7, action: 8, time: 9 },
      wasFetched,
      send: (...message) => sent.push(message),
      async next(message) {
        const answer = message === "XdndFinished" ? result : statuses[heard.push(statuses[heard.length]) - 1];
        return answer === undefined ? undefined : [answer];
      },
    };
    const [failure] = await Promise.all([dragOnto(peer, version, { x: 0x123, y: 0x456 }), vi.runAllTimersAsync()]);

    const isSteady = heard.length >= ACCEPTANCES && heard.slice(-ACCEPTANCES).every((status) => status & 1);
    expect(sent).toEqual([
      ["XdndEnter", [version * 2 ** 24, 7, 0, 0]],
      ...heard.map(() => ["XdndPosition", [0, 0x01230456, 9, 8]]),
      isSteady ? ["XdndDrop", [0, 9, 0, 0]] : ["XdndLeave", [0, 0, 0, 0]],
    ]);
    const isTaken = isSteady && (wasFetched || result === 1 || (result === 0 && version < 5));
    expect(failure === undefined).toBe(isTaken);
  });
  await fc.assert(property).finally(() => vi.useRealTimers());
});
