// The tests use Debian's browsers and tools. Another Linux, whose own are snaps, named otherwise or missing, runs them
// in a Debian container that shares its network, its engine, the checkout and the temporary folder.
import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { groupId, hasCommand, userId } from "../../packages/host/builder/src/private-engine/host.mjs";
import { run, SetupError, say } from "./run.mjs";

/** @import { AtEnd } from "./run.mjs" */

const UPSTREAM = "debian:13-slim";
const SOCKET = "/var/run/docker.sock";
const CERTIFICATES = ["NODE_EXTRA_CA_CERTS", "SSL_CERT_FILE", "npm_config_cafile"];
/** The variables that go in. Most others describe this system. */
const PASSED =
  /^(TEST_.*|SCREENSHOTS|CI|GITHUB_ACTIONS|(NO|FORCE)_COLOR|TMPDIR|(https?|no)_proxy|npm_config_registry)$/i;
/** Another Node compresses to other bytes, so the container builds with a cache of its own. */
const INSIDE = ["TEST_IN_CONTAINER=0", "TURBO_CACHE_DIR=.turbo/container"];

/**
 * @param {string} command
 * @param {string[]} args
 */
function outputOf(command, ...args) {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Whether the lists in test/host-packages are known to be right for the system with this /etc/os-release.
 * @param {string} release
 */
export const hasTestPackages = (release) => /^ID="?debian"?$/m.test(release) && /^VERSION_ID="?1[23]"?$/m.test(release);

function hasGlibc() {
  const { header } = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  return Boolean(header.glibcVersionRuntime);
}

export function wantsContainer() {
  const { TEST_IN_CONTAINER: choice } = process.env;
  if (choice === "0" || choice === "1") return choice === "1";
  if (choice) throw new SetupError("TEST_IN_CONTAINER must be 0 or 1.");
  // The container uses this system's node_modules, whose programs have to run on Debian.
  if (process.platform !== "linux" || !hasGlibc()) return false;
  return !hasTestPackages(existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "");
}

function engineSocket() {
  const address =
    process.env.DOCKER_HOST || outputOf("docker", "context", "inspect", "-f", "{{.Endpoints.docker.Host}}");
  if (hasCommand("docker") && address?.startsWith("unix://")) return address.slice("unix://".length);
  throw new SetupError(
    `The tests run in a Debian container here, which needs the docker command and an engine on this machine.
With TEST_IN_CONTAINER=0 they use this system's own programs instead.`,
  );
}

/** @param {boolean} offline */
function debianImage(offline) {
  if (!offline || outputOf("docker", "image", "inspect", "-f", "{{.Id}}", UPSTREAM)) return UPSTREAM;
  return `baseimage-gui-bootstrap:debian-13-${process.arch === "arm64" ? "arm64" : "amd64"}`;
}

/**
 * @param {string} image
 * @param {string[]} packages
 * @param {boolean} offline
 */
async function buildImage(image, packages, offline) {
  say("Making a Debian container with the tests' programs");
  const args = { BASE: debianImage(offline), PACKAGES: packages.join(" "), USER_ID: userId() };
  const flags = Object.entries(args).map(([name, value]) => `--build-arg=${name}=${value}`);
  if (offline) flags.push("--network=host");
  await run("docker", ["build", ...flags, "--tag", image, "scripts/setup/debian-container"], { quiet: true });
}

/** A home with npm's and Docker's settings, less the credential helpers, which are programs of this system. */
function makeHome() {
  const home = mkdtempSync(join(tmpdir(), "baseimage-gui-home-"));
  const npm = process.env.npm_config_userconfig ?? join(homedir(), ".npmrc");
  if (existsSync(npm)) copyFileSync(npm, join(home, ".npmrc"));
  const docker = join(process.env.DOCKER_CONFIG ?? join(homedir(), ".docker"), "config.json");
  const { auths, proxies } = JSON.parse((existsSync(docker) && readFileSync(docker, "utf8").trim()) || "{}");
  mkdirSync(join(home, ".docker"));
  writeFileSync(join(home, ".docker/config.json"), JSON.stringify({ auths, proxies }));
  return home;
}

/** Tests hand paths to the engine, so each folder has the same path inside as outside. */
function sharedPaths() {
  const { SCREENSHOTS } = process.env;
  if (SCREENSHOTS) mkdirSync(SCREENSHOTS, { recursive: true });
  const folders = [".", tmpdir(), SCREENSHOTS, outputOf("git", "rev-parse", "--git-common-dir")];
  const certificates = CERTIFICATES.map((name) => process.env[name]);
  /** @type {(paths: (string | undefined)[], mode: string) => string[]} */
  const mounts = (paths, mode) =>
    [...new Set(paths.flatMap((path) => (path && existsSync(path) ? [resolve(path)] : [])))].map(
      (path) => `--volume=${path}:${path}:${mode}`,
    );
  return [...mounts(folders, "rw"), ...mounts(certificates, "ro")];
}

/**
 * Runs a command as this user. With `offline`, the builder must have made its Debian 13 already.
 * @param {string[]} command
 * @param {{ image: string, packages: string[], offline: boolean, atEnd: AtEnd }} options
 */
export async function runInContainer(command, { image, packages, offline, atEnd }) {
  const socket = engineSocket();
  await buildImage(image, packages, offline);
  const home = makeHome();
  atEnd(() => rmSync(home, { recursive: true, force: true }));
  // It may come from this system's global settings.
  process.env.npm_config_registry = outputOf("npm", "config", "get", "registry") ?? "";
  const variables = Object.keys(process.env).filter((name) => PASSED.test(name) || CERTIFICATES.includes(name));
  say("Going on in that container");
  await run("docker", [
    "run",
    ...["--rm", "--init", "--network=host", "--shm-size=2g", "--security-opt=label=disable"],
    ...(process.stdout.isTTY ? ["--tty"] : []),
    `--user=${userId()}:${groupId()}`,
    `--group-add=${statSync(socket).gid}`,
    `--volume=${socket}:${SOCKET}`,
    ...sharedPaths(),
    `--workdir=${process.cwd()}`,
    ...[...variables, `HOME=${home}`, `DOCKER_HOST=unix://${SOCKET}`, ...INSIDE].map((pair) => `--env=${pair}`),
    image,
    ...command,
  ]);
}
