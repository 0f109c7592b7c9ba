// `npm run test:distributions`: older releases, whose archives may move or break. No release waits for it.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/distributions/*.slow.ts"], testTimeout: 900_000, hookTimeout: 1_800_000 },
});
