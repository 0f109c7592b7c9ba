import { EventEmitter } from "node:events";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { AgentPause, LINGER_MS } from "./agent-pause.ts";

function join(agentPause, mayPause) {
  const page = Object.assign(new EventEmitter(), { sendMessage: (state) => Object.assign(page, { state }) });
  agentPause.admit(page, mayPause);
  return page;
}

test("the sign stays until a while after the last call", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const agentPause = new AgentPause();
  const page = join(agentPause, true);
  expect(page.state).toBeUndefined();
  const [first, second] = [agentPause.begin(), agentPause.begin()];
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
      const agentPause = new AgentPause();
      for (const [mayPause, isPaused] of wishes) {
        const page = join(agentPause, mayPause);
        page.emit("message", { type: "agentPause", isPaused });
        page.emit("close");
      }
      const expected = wishes.findLast(([mayPause, wish]) => mayPause && typeof wish === "boolean")?.[1] ?? false;
      expect(join(agentPause, false).state?.isPaused ?? false).toBe(expected);
      if (expected) expect(() => agentPause.check("")).toThrow("paused");
      else agentPause.check("");
    }),
  );
});
