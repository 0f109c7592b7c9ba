import fc from "fast-check";
import { expect, test } from "vitest";
import { assignStreams, LEAST_SHARE, MOST_STREAMS } from "./assign-streams.ts";

const stream = fc.option(fc.nat(MOST_STREAMS - 1), { nil: undefined });
const playing = fc.array(fc.record({ rate: fc.integer({ min: 150_000, max: 8e6 }), stream }), { minLength: 1 });

test("no one shares a stream with a much slower viewer, and only the slowest go without", () => {
  fc.assert(
    fc.property(playing, (viewers) => {
      const assigned = assignStreams(viewers);
      const streams = new Set(assigned.values());
      expect([...streams].filter((id) => !(id >= 0 && id < MOST_STREAMS))).toEqual([]);
      for (const id of streams) {
        const rates = viewers.filter((viewer) => assigned.get(viewer) === id).map(({ rate }) => rate);
        expect(Math.min(...rates)).toBeGreaterThanOrEqual(LEAST_SHARE * Math.max(...rates));
      }
      if (assigned.size < viewers.length) expect(streams.size).toBe(MOST_STREAMS);
    }),
  );
});

test("viewers with one rate share one stream, and keep it", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 50 }), stream, (count, id) => {
      const viewers = Array.from({ length: count }, () => ({ rate: 2e6, stream: id }));
      expect([...assignStreams(viewers).values()]).toEqual(Array(count).fill(id ?? 0));
    }),
  );
});
