// One distribution's release: builds once, tests every image by its id, and publishes those ids.
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { builder, COMMAND } from "./setup/index.mjs";
import { main, SetupError, say } from "./setup/run.mjs";

/** @typedef {{ id: string, flavour: string, architecture: string, names: string[], publishedAs: [string] }} Image */

const USAGE = `Usage: node scripts/release.mjs DISTRIBUTION --repository REGISTRY/NAME [--platform amd64,arm64]
         [--offline] [--network NAME] [--no-cache] [--source URL] [--revision REV]`;

const OPTIONS = /** @type {const} */ ({
  repository: { type: "string" },
  platform: { type: "string", default: "amd64,arm64" },
  offline: { type: "boolean" },
  network: { type: "string" },
  "no-cache": { type: "boolean" },
  source: { type: "string" },
  revision: { type: "string" },
  help: { type: "boolean" },
});

const RESULTS = "test-results/release";
/** An emulated desktop on a busy machine takes minutes to show its window, and seconds to stop. */
const PATIENCE = ["--timeout", "600", "-e", "SERVICES_GRACETIME=25000"];

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
    if (values.help) {
      console.log(USAGE);
      process.exit(0);
    }
    const [distribution] = positionals;
    if (distribution === undefined || positionals.length > 1) throw new Error("Name one distribution.");
    if (!/^\w[\w.:-]{0,99}$/.test(distribution)) throw new Error("A distribution is named like debian-13.");
    if (!values.repository?.includes("/")) throw new Error("--repository must name a repository of yours.");
    return { distribution, ...values };
  } catch (error) {
    console.error(`${/** @type {Error} */ (error).message}\n${USAGE}`);
    process.exit(2);
  }
}

const options = readArguments();
const { distribution } = options;
/** @param {(keyof typeof OPTIONS)[]} names */
const flags = (...names) =>
  names.filter((name) => options[name]).map((name) => `--${name}${options[name] === true ? "" : `=${options[name]}`}`);
const network = flags("offline", "network");

/** @returns {Promise<{ images: Image[] }>} */
async function build() {
  say(`Building ${distribution}`);
  const rest = flags("repository", "platform", "no-cache", "source", "revision");
  const args = [distribution, "--gui", "--headless", ...rest, ...network, ...(options.offline ? [] : ["--pull"])];
  return JSON.parse(await builder(["build", ...args, "--json"], { capture: true }));
}

/**
 * @param {string} subject
 * @param {string} name
 */
function test(subject, name) {
  return builder(["test", subject, ...network, ...PATIENCE, "--screenshot", `${RESULTS}/${distribution}-${name}.png`]);
}

/**
 * @param {Image[]} images
 * @param {string} folder
 */
async function testApplication(images, folder) {
  const desktops = images.filter(({ flavour }) => flavour === "gui");
  // Of two architectures, the engine's own has the shared names.
  const { id } = desktops.find(({ names, publishedAs }) => names.includes(publishedAs[0])) ?? desktops[0] ?? {};
  if (!id) throw new SetupError("The build made no image with a desktop.");
  say(`Testing an application on ${id}`);
  await builder(["new", "xterm", "--distribution", distribution, "--base", id, "--folder", folder, ...network]);
  await test(folder, "xterm");
}

// The work is done in the checkout's folder.
for (const name of ["DOCKER_CONFIG", "DOCKER_CERT_PATH", "NODE_EXTRA_CA_CERTS"]) {
  if (process.env[name]) process.env[name] = resolve(process.env[name]);
}

await main(async (atEnd) => {
  if (!existsSync(COMMAND)) throw new SetupError('The builder is not built. Run "npm ci && npm run build" first.');
  const folder = mkdtempSync(join(tmpdir(), "baseimage-gui-release-"));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  const tested = `${RESULTS}/${distribution}.json`;
  rmSync(tested, { force: true });

  try {
    const built = await build();
    for (const { id, flavour, architecture } of built.images) {
      say(`Testing ${flavour} for ${architecture}, ${id}`);
      await test(id, `${flavour}-${architecture}`);
    }
    await testApplication(built.images, join(folder, "xterm"));
    mkdirSync(RESULTS, { recursive: true });
    writeFileSync(tested, JSON.stringify(built));
  } catch (error) {
    throw error instanceof SetupError ? new SetupError(`${error.message} Nothing was published.`) : error;
  }
  say(`Publishing the tested images, which ${tested} lists`);
  await builder(["publish", tested]);
});
