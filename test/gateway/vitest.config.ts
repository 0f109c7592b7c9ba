// `npm run test:gateway`: the gateway's other logins, its failures, and every feature through it.
import { defineConfig } from "vitest/config";
import { containerTests } from "../../vitest.config.ts";

export default defineConfig({ test: { ...containerTests, include: ["test/gateway/*.slow.ts"], maxWorkers: 2 } });
