// `npm test` sets up and checks everything. `npm test -- ARGUMENTS` sets up and hands them to vitest alone.
import { readdirSync, readFileSync } from "node:fs";
import { installPackages } from "./setup/host.mjs";
import { builder, OFFLINE, setUp } from "./setup/index.mjs";
import { main, run, say, together } from "./setup/run.mjs";

const LISTS = "test/host-packages";

function hostPackages() {
  const lists = readdirSync(LISTS).map((name) => readFileSync(`${LISTS}/${name}`, "utf8"));
  return [...new Set(lists.join("\n").replace(/#.*/g, "").split(/\s+/).filter(Boolean))].sort();
}

const vitest = (...args) => run("node_modules/.bin/vitest", ["run", ...args]);

async function quickChecks() {
  await installPackages(hostPackages());
  say("Lint");
  await run("npm", ["run", "--silent", "lint"]);
  say("Types");
  await run("npm", ["run", "--silent", "types"]);
  say("Unit tests");
  await vitest("--project", "unit");
}

/** Much of a build is downloads, so the images that the tests start from are made beside the quick checks. */
function buildAhead() {
  say("Building the base images in the background");
  const images = [
    "debian-13",
    "debian-12",
    "debian-11",
    "--repository",
    `${process.env.TEST_REPOSITORY ?? "baseimage-gui-test"}/ahead`,
  ];
  return builder(["build", ...images, ...(process.env.TEST_OFFLINE === "1" ? OFFLINE : [])], { quiet: true });
}

await main(async (atEnd) => {
  if (await setUp(atEnd)) process.env.TEST_OFFLINE = "1";
  const args = process.argv.slice(2);
  if (args.length > 0) {
    await installPackages(hostPackages());
    return vitest(...args);
  }
  await together(quickChecks(), buildAhead());
  say("Container tests");
  await vitest("--project", "containers");
});
