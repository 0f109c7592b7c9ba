import fc from "fast-check";
import { expect, test } from "vitest";
import { CrashLoop, QUITS_TOLERATED } from "./crash-loop.ts";

const run = fc.record({ ms: fc.nat(6000), wasStopped: fc.boolean(), hadWindow: fc.boolean() });

test("after a long run, quitting is not taken for crashing, but a window does not excuse an endless loop", () => {
  fc.assert(
    fc.property(fc.array(run), fc.nat(40), fc.boolean(), (earlier, count, hadWindow) => {
      const loop = new CrashLoop();
      for (const each of [...earlier, { ms: 60_000, wasStopped: false, hadWindow }]) loop.record(each);
      for (let done = 0; done < count; done++) loop.record({ ms: 700, wasStopped: false, hadWindow });
      expect(loop.shortRuns).toBe(hadWindow ? Math.max(0, count - QUITS_TOLERATED) : count);
    }),
    { seed: 1 },
  );
});
