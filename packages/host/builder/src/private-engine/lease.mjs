// A private engine runs while someone has a lease on it: a shared lock on the file "users" beside its socket.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { groupId, HostError, scriptAsRoot, userId } from "./host.mjs";

/** @import { Caller } from "./host.mjs" */

/**
 * @typedef {object} Lease It ends with the process at the latest.
 * @property {string} address As in DOCKER_HOST.
 * @property {() => Promise<void>} release For an engine that is not shared, it also waits until that has stopped.
 */

/** @typedef {"shared" | "alone"} Kind All of a user's commands share one engine. A test run has one to itself. */

/** Each engine has a slot: a folder of the same name in both of these. */
const FOLDERS = { run: "/run/baseimage-gui", data: "/var/lib/baseimage-gui" };
const START_LIMIT_MS = 120_000;

const sharedSlot = () => `user-${userId()}`;
export const sharedAddress = () => `unix://${join(FOLDERS.run, sharedSlot(), "docker.sock")}`;
export const sharedData = () => join(FOLDERS.data, sharedSlot());

/**
 * Node has no flock of its own. A lock that the program takes on our descriptor is ours until we close that.
 * @param {string[]} args
 * @param {{ descriptor?: number, signal?: AbortSignal }} [options]
 */
async function flockShared(args, { descriptor, signal } = {}) {
  const child = spawn("flock", ["--shared", ...args], {
    stdio: ["ignore", "ignore", "ignore", descriptor ?? "ignore"],
    // A Ctrl-C that ended it would pass for its answer.
    detached: true,
    signal,
  });
  return (await once(child, "exit"))[0] === 0;
}

/**
 * @param {string} socketPath
 * @returns {Promise<boolean>}
 */
function answers(socketPath) {
  return new Promise((resolve) => {
    const ping = request({ socketPath, path: "/_ping", agent: false, signal: AbortSignal.timeout(10_000) });
    ping.on("response", (response) => resolve(response.resume().statusCode === 200));
    ping.on("error", () => resolve(false)).end();
  });
}

/**
 * Waits for an engine that is starting or stopping. There is no lease unless it answers after that.
 * @param {string} folder
 * @param {Kind} kind
 * @param {AbortSignal} [signal]
 * @returns {Promise<Lease | undefined>}
 */
async function takeLease(folder, kind, signal) {
  const [socket, lock] = [join(folder, "docker.sock"), join(folder, "lock")];
  const descriptor = openSync(join(folder, "users"), "r");
  async function release() {
    closeSync(descriptor);
    if (kind === "alone") await flockShared(["--timeout", "60", lock, "true"]);
  }
  try {
    await flockShared(["3"], { descriptor, signal });
    const deadline = performance.now() + START_LIMIT_MS;
    while (!(await answers(socket))) {
      const hasNoKeeper = await flockShared(["--nonblock", lock, "true"], { signal });
      if (hasNoKeeper || performance.now() > deadline) return void closeSync(descriptor);
      await delay(100, undefined, { signal });
    }
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
  return { address: `unix://${socket}`, release };
}

/**
 * A lease on this user's engine, if that is running. It needs no root, and changes nothing.
 * @param {AbortSignal} [signal]
 */
export async function joinEngine(signal, folders = FOLDERS) {
  const folder = join(folders.run, sharedSlot());
  return existsSync(join(folder, "lock")) ? takeLease(folder, "shared", signal) : undefined;
}

/**
 * Starts an engine, unless it is the shared one and another command has just done so.
 * @param {Kind} kind
 * @param {Caller} caller
 * @returns {Promise<Lease>}
 */
export async function startEngine(kind, { say, signal }, folders = FOLDERS) {
  say(`Starting a private container engine, which keeps its images in ${folders.data}`);
  const args = [kind, String(userId()), String(groupId()), folders.run, folders.data];
  const child = spawn(...(await scriptAsRoot("start-engine.sh", args, "start a private engine", signal)));
  let output = "";
  child.stderr.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close");
  try {
    const printed = once(createInterface({ input: child.stdout }), "line", { signal });
    const [folder] = await Promise.race([printed, ended.then(() => [])]);
    const lease = folder && (await takeLease(folder, kind, signal));
    if (lease) return lease;
    if (folder) output = readFileSync(join(folder, "log"), "utf8");
  } finally {
    child.stdin.destroy();
    await ended;
  }
  signal.throwIfAborted();
  const explanation = {
    what: "The private engine did not start.",
    consequence: "Images cannot be built or run.",
    fix: "Inside a container it needs --privileged; or set DOCKER_HOST to another engine.",
  };
  throw new HostError(explanation, output);
}
