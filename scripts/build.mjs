// Builds every package, then gathers in dist/ what the Dockerfiles copy.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { bundledPackages } from "./bundled-packages.mjs";
import { workspaces } from "./workspaces.mjs";

const TREES = { headless: ["common", "headless"], gui: ["common", "gui"], tools: ["tools"], host: ["host"] };

// An installation from git needs "prepare" to build, but npx runs that script at every call in a checkout.
if (process.argv.includes("--unless-built") && existsSync("dist/sources.tar")) process.exit();

execFileSync("node_modules/.bin/turbo", ["run", "build", "--output-logs=errors-only"], {
  stdio: ["ignore", process.stderr, process.stderr],
  env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
});

for (const [tree, parts] of Object.entries(TREES)) {
  rmSync(`dist/${tree}`, { recursive: true, force: true });
  const sources = workspaces().flatMap((folder) => parts.map((part) => `${folder}/dist/${part}`));
  for (const source of sources.filter(existsSync)) cpSync(source, `dist/${tree}`, { recursive: true });
}

const bundled = { headless: bundledPackages(TREES.headless), gui: bundledPackages(TREES.gui) };
writeFileSync("dist/tools/bundled-packages.json", JSON.stringify(bundled));

// What an installed command builds from. It is an archive because npm's packages cannot hold symbolic links.
const sources = ["images", "rootfs", "dist/headless", "dist/gui", "dist/tools", "scripts/fetch-binaries.mjs"];
execFileSync("tar", ["-cf", "dist/sources.tar", ...sources.filter(existsSync)]);
