// Builds every package, then gathers in dist/ what the Dockerfiles copy.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

// A feature's folder may bring files for the image, and a list of Debian's packages for the layer.
const inFeatures = (/** @type {string} */ name) =>
  workspaces()
    .filter((folder) => folder.startsWith("packages/features/"))
    .map((folder) => `${folder}/${name}`)
    .filter(existsSync);
for (const files of inFeatures("rootfs")) cpSync(files, "dist/gui", { recursive: true, verbatimSymlinks: true });
const lists = inFeatures("debian-packages.txt").map((list) => readFileSync(list, "utf8"));
writeFileSync("dist/tools/feature-packages.txt", lists.join("\n"));

const bundled = { headless: bundledPackages(TREES.headless), gui: bundledPackages(TREES.gui) };
writeFileSync("dist/tools/bundled-packages.json", JSON.stringify(bundled));

// What an installed command builds from. It is an archive because npm's packages cannot hold symbolic links.
const sources = ["images", "rootfs", "dist/headless", "dist/gui", "dist/tools", "scripts/fetch-binaries.mjs"];
execFileSync("tar", ["-cf", "dist/sources.tar", ...sources.filter(existsSync)]);
