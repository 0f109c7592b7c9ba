// `npm run test:engines`: other engines than the machine's, which the suite sets up itself. It needs root.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/engines/*.engines.ts"],
    fileParallelism: false,
    testTimeout: 1_800_000,
    hookTimeout: 1_800_000,
    expect: { poll: { timeout: 120_000, interval: 200 } },
  },
});
