import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join as joinPath } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { AgentPause, LINGER_MS } from "./agent-pause.ts";
import { PauseFile } from "./pause-file.ts";

function newFolder() {
  const folder = mkdtempSync(joinPath(tmpdir(), "pause-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

const startWith = (path, warn) => new AgentPause(new PauseFile(path, warn));

function join(agentPause) {
  const page = { send: (state) => Object.assign(page, { state }) };
  return Object.assign(page, agentPause.admit(page));
}

test("the sign stays until a while after the last call", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const agentPause = startWith(`${newFolder()}/paused`);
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

test("the pause is as the last page has set it, also after that has left and after a restart", () => {
  const path = `${newFolder()}/paused`;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), fc.boolean()), { maxLength: 4 }), (wishes) => {
      rmSync(path, { force: true });
      let agentPause = startWith(path);
      for (const [isPaused, restarts] of wishes) {
        const page = join(agentPause);
        page.agentPause({ isPaused });
        page.onClose();
        if (restarts) agentPause = startWith(path);
      }
      const expected = wishes.at(-1)?.[0] ?? false;
      expect(join(agentPause).state?.isPaused ?? false).toBe(expected);
      if (expected) expect(() => agentPause.check("")).toThrow("paused");
      else agentPause.check("");
    }),
  );
});

test("a change that cannot be saved holds all the same, and both the page and the log are told", () => {
  const [folder, warn] = [newFolder(), vi.fn()];
  const unwritable = join(startWith(`${folder}/missing/paused`, warn));
  unwritable.agentPause({ isPaused: true });
  expect(unwritable.state).toMatchObject({ isPaused: true, isSaved: false });

  mkdirSync(`${folder}/paused`);
  const undeletable = join(startWith(`${folder}/paused`, warn));
  expect(undeletable.state.isPaused).toBe(true);
  undeletable.agentPause({ isPaused: false });
  expect(undeletable.state).toMatchObject({ isPaused: false, isSaved: false });
  expect(warn.mock.calls.join()).toMatch(/a restart would resume it.*a restart would pause it again/);
});
