// `npm run test:pictures`: real applications and players, a real film and two browsers take too long for `npm test`.
import { defineConfig } from "vitest/config";
import { containerTests } from "../../vitest.config.ts";

export default defineConfig({
  // A film keeps one core busy.
  test: {
    ...containerTests,
    globalSetup: ["test/pictures/set-up.ts"],
    include: ["test/pictures/*.slow.ts"],
    maxWorkers: 1,
  },
});
