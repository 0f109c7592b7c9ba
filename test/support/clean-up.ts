import { afterAll, afterEach } from "vitest";
import { lastWords } from "./container.ts";
import { removeLeftovers } from "./leftovers.ts";

afterEach(({ task }) => {
  if (task.result?.state === "fail") console.log(lastWords().slice(-2).join("\n"));
});
afterAll(removeLeftovers);
