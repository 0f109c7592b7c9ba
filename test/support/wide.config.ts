// `npm run test:wide`: tests that repeat for every combination of settings, or of browsers.
import { defineConfig } from "vitest/config";
import { containerTests } from "../../vitest.config.ts";

export default defineConfig({ test: { ...containerTests, include: ["test/**/*.wide.ts"] } });
