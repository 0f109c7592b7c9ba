import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { AgentPause, LINGER_MS } from "./agent-pause.ts";

function join(agentPause) {
  const page = { send: (state) => Object.assign(page, { state }) };
  return Object.assign(page, agentPause.admit(page));
}

test("the sign stays until a while after the last call", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const agentPause = new AgentPause();
  const page = join(agentPause);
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

test("the pause is as the last page has set it, also after that has left", () => {
  fc.assert(
    fc.property(fc.array(fc.boolean()), (wishes) => {
      const agentPause = new AgentPause();
      for (const isPaused of wishes) {
        const page = join(agentPause);
        page.agentPause({ isPaused });
        page.onClose();
      }
      const expected = wishes.at(-1) ?? false;
      expect(join(agentPause).state?.isPaused ?? false).toBe(expected);
      if (expected) expect(() => agentPause.check("")).toThrow("paused");
      else agentPause.check("");
    }),
  );
});
