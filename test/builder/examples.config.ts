// `npm run test:examples`: the examples install large applications, which takes too long for `npm test`.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/builder/*.slow.ts"], testTimeout: 900_000, hookTimeout: 900_000 },
});
