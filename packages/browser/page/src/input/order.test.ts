import fc from "fast-check";
import { expect, test } from "vitest";
import { inTurn, inTurnAfter } from "./order.ts";

test("what is sent keeps the order of the input, however long each step waits", async () => {
  const property = fc.asyncProperty(fc.scheduler(), fc.array(fc.boolean()), async (scheduler, waits) => {
    const sent = [];
    for (const [at, doesWait] of waits.entries()) {
      const send = () => inTurn(() => sent.push(at));
      if (doesWait) inTurnAfter(() => scheduler.schedule(Promise.resolve(true)), send);
      else inTurn(send);
    }
    await scheduler.waitFor(new Promise((resolve) => inTurn(resolve)));
    expect(sent).toEqual([...waits.keys()]);
  });
  await fc.assert(property);
});
