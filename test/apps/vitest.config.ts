// `npm run test:apps`: installing these applications takes too long for `npm test`.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/apps/*.slow.ts"],
    setupFiles: ["test/support/clean-up.ts"],
    // Limits for a hang on a loaded machine. Nothing waits this long on purpose.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
  },
});
