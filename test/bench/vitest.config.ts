// `npm run bench` and `npm run soak`. vitest only runs them, for the sake of the tests' containers and browsers.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/bench/*.run.ts"],
    setupFiles: ["test/support/clean-up.ts"],
    disableConsoleIntercept: true,
    testTimeout: 1_200_000,
    hookTimeout: 1_200_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
  },
});
