import { afterAll, aroundEach } from "vitest";
import { lastWords, startedByTest } from "./container.ts";
import { removeLeftovers } from "./leftovers.ts";

// A test that times out has no error of its own to say where it was stuck.
aroundEach(async (runTest, { task }) => {
  const own = new Set();
  await startedByTest.run(own, runTest);
  for (const error of task.result?.errors?.slice(0, 1) ?? []) error.message += `\n\n${lastWords(own).join("\n")}`;
});
afterAll(removeLeftovers);
