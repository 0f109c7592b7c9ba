import fc from "fast-check";
import { expect, test } from "vitest";
import { respawnGap, step } from "./lifecycle.ts";

const policies = fc
  .record({
    sync: fc.boolean(),
    respawn: fc.boolean(),
    interval: fc.constantFrom(0, 60),
    ignoreFailure: fc.boolean(),
    shutdownOnTerminate: fc.boolean(),
  })
  .filter(({ respawn, sync, interval }) => !respawn || (!sync && interval === 0));
const events = fc.array(fc.constantFrom("start", "stop", "restart", "ready", "tooSlow", "succeeded", "failed", "due"), {
  maxLength: 40,
  size: "max",
});
const isExit = (event) => event === "succeeded" || event === "failed";

/** Plays the events that can happen, in a world with one process and one timer, and checks each step. */
function play(policy, sequence) {
  const world = { state: "waiting", process: false, timer: false, verdicts: 0, actions: [] };
  for (const event of sequence) {
    if ((isExit(event) && !world.process) || (event === "due" && !world.timer)) continue;
    if (isExit(event)) world.process = false;
    if (event === "due") world.timer = false;
    const [next, ...actions] = step(world.state, event, policy);
    for (const action of actions) {
      if (action === "launch") expect(world.process, "a second process").toBe(false);
      if (action === "terminate") expect(world.process, "nothing to end").toBe(true);
      if (action.startsWith("schedule")) expect(world.timer, "a second timer").toBe(false);
      if (action === "shutDown")
        expect(["starting", "running"], "a shutdown after a requested end").toContain(world.state);
      world.process ||= action === "launch";
      world.timer = action.startsWith("schedule") || (world.timer && action !== "cancelTimer");
      if (action.startsWith("reportStart")) world.verdicts++;
    }
    world.actions.push(...actions);
    world.state = next;
    expect(world.process).toBe(["starting", "running", "stopping", "restarting"].includes(next));
    if (next === "resting" || next === "stopped") expect(world.timer).toBe(next === "resting");
  }
  return world;
}

test("any history keeps one process, one timer and one verdict on the start", () => {
  fc.assert(
    fc.property(policies, events, (policy, sequence) => {
      expect(play(policy, sequence).verdicts).toBeLessThanOrEqual(1);
    }),
    { numRuns: 1000 },
  );
});

test("after any history, a stop and an exit leave it stopped for good", () => {
  fc.assert(
    fc.property(policies, events, (policy, sequence) => {
      expect(play(policy, [...sequence, "stop", "failed", "due", "ready"]).state).toBe("stopped");
    }),
  );
});

test("a start that ends in an exit always gets a verdict", () => {
  fc.assert(
    fc.property(policies, fc.constantFrom("succeeded", "failed"), (policy, exit) => {
      expect(play(policy, ["start", exit]).verdicts).toBe(1);
    }),
  );
});

test("the gap between launches grows to a minute", () => {
  expect([0, 4, 5, 6, 11, 5000].map((runs) => respawnGap(runs))).toEqual([500, 500, 1000, 2000, 60_000, 60_000]);
});
