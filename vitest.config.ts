import { defineConfig } from "vitest/config";

export const containerTests = {
  globalSetup: ["test/support/global-setup.ts"],
  setupFiles: ["test/support/clean-up.ts"],
  // Limits for a hang on a loaded machine. Nothing waits this long on purpose.
  testTimeout: 120_000,
  hookTimeout: 300_000,
  expect: { poll: { timeout: 30_000, interval: 100 } },
  // Most of a test's time is spent waiting for a container.
  maxWorkers: 3,
  maxConcurrency: 3,
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["packages/**/*.test.{ts,tsx}", "scripts/**/*.test.ts", ".github/*.test.ts"],
          setupFiles: ["test/support/seed.ts"],
          testTimeout: 30_000,
        },
      },
      { test: { ...containerTests, name: "containers", include: ["test/**/*.test.ts"], sequence: { groupOrder: 1 } } },
    ],
  },
});
