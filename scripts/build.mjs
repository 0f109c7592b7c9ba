// Builds every package, then gathers in dist/ what the Dockerfiles copy.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";

const TREES = { headless: ["common", "headless"], gui: ["common", "gui"], tools: ["tools"] };

execFileSync("node_modules/.bin/turbo", ["run", "build", "--output-logs=errors-only"], {
  stdio: "inherit",
  env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
});

for (const [tree, parts] of Object.entries(TREES)) {
  rmSync(`dist/${tree}`, { recursive: true, force: true });
  const sources = readdirSync("packages").flatMap((name) => parts.map((part) => `packages/${name}/dist/${part}`));
  for (const source of sources.filter(existsSync)) cpSync(source, `dist/${tree}`, { recursive: true });
}

execFileSync(process.execPath, ["scripts/fetch-binaries.mjs"], { stdio: "inherit" });
