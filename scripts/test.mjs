// `npm test` sets up and checks everything. `npm test -- ARGUMENTS` sets up and hands them to vitest alone.
import { readdirSync, readFileSync } from "node:fs";
import { runInContainer, wantsContainer } from "./setup/debian-container.mjs";
import { installPackages } from "./setup/host.mjs";
import { builder, OFFLINE, setUp } from "./setup/index.mjs";
import { main, run, SetupError, say, together } from "./setup/run.mjs";

/** @import { AtEnd } from "./setup/run.mjs" */

const LISTS = "test/host-packages";
const REPOSITORY = process.env.TEST_REPOSITORY ?? "baseimage-gui-test";
const ENGINES_SUITE = "test/engines/vitest.config.ts";
/** It needs nothing but the builder. */
const DISTRIBUTIONS_SUITE = "test/distributions/vitest.config.ts";

const isOffline = () => process.env.TEST_OFFLINE === "1";

function hostPackages() {
  const lists = readdirSync(LISTS).map((name) => readFileSync(`${LISTS}/${name}`, "utf8"));
  return [...new Set(lists.join("\n").replace(/#.*/g, "").split(/\s+/).filter(Boolean))].sort();
}

const VITEST = "node_modules/.bin/vitest";
/** @param {string[]} args */
const vitest = (...args) => run(VITEST, ["run", ...args]);

async function quickChecks() {
  await installPackages(hostPackages());
  say("Lint");
  await run("npm", ["run", "--silent", "lint"]);
  say("Types");
  await run("npm", ["run", "--silent", "types"]);
  say("Unit tests");
  await vitest("--project", "unit");
}

/** Much of a build is downloads, so the images that the tests share are made beside the quick checks. */
function buildSharedImages() {
  say("Building the tests' images");
  return run(VITEST, ["run", "--project", "containers", "test/support/images.test.ts"], { quiet: true });
}

function buildBase() {
  say("Building the base image");
  const args = ["build", "debian-13", "--repository", `${REPOSITORY}/ahead`, ...(isOffline() ? OFFLINE : [])];
  return builder(args, { quiet: true });
}

/**
 * @param {string[]} args
 * @param {AtEnd} atEnd
 */
async function inContainer(args, atEnd) {
  if (args.includes(ENGINES_SUITE)) {
    throw new SetupError(
      "This suite starts engines on the machine itself, so it needs Debian 12 or 13. TEST_IN_CONTAINER=0 tries it here.",
    );
  }
  // That bootstraps Debian, which cannot be done inside.
  if (isOffline()) await buildBase();
  const container = { image: `${REPOSITORY}/host`, packages: hostPackages(), offline: isOffline(), atEnd };
  await runInContainer(["node", "scripts/test.mjs", ...args], container);
}

await main(async (atEnd) => {
  const args = process.argv.slice(2);
  if (await setUp(atEnd)) process.env.TEST_OFFLINE = "1";
  process.env.TEST_BUILT = "1";
  if (args.includes(DISTRIBUTIONS_SUITE)) return vitest(...args);
  if (wantsContainer()) return inContainer(args, atEnd);
  if (args.length > 0) {
    await installPackages(hostPackages());
    return vitest(...args);
  }
  await together(quickChecks(), buildSharedImages());
  say("Container tests");
  await vitest("--project", "containers");
});
