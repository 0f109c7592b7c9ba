// `npm run test:local`: what makes the page feel like a local program, with real applications and two browsers.
import { defineConfig } from "vitest/config";
import { containerTests } from "../../vitest.config.ts";

export default defineConfig({
  // Some of these install an application first.
  test: { ...containerTests, include: ["test/local/*.slow.ts"], hookTimeout: 900_000, maxWorkers: 2 },
});
