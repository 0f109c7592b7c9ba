// `npm run test:builds`: tests that spend minutes on making, installing or publishing images of their own.
import { defineConfig } from "vitest/config";
import { containerTests } from "../../vitest.config.ts";

export default defineConfig({ test: { ...containerTests, include: ["test/**/*.builds.ts"] } });
