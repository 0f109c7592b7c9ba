// measure-fleet.mjs IMAGE [COUNT]: the memory of COUNT desktops that are started together, awake and then asleep.
import { setMaxListeners } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import Docker from "dockerode";

const [image, count = "20"] = process.argv.slice(2);
if (!image || !/^[1-9]\d{0,2}$/.test(count)) {
  console.error("Usage: node scripts/measure-fleet.mjs IMAGE [COUNT, up to 999]");
  process.exit(2);
}

/** Long enough for an application to draw its window, and for Node to give back what its start took. */
const SETTLE_MS = 45_000;
const docker = new Docker();
const interruption = new AbortController();
process.on("SIGINT", () => interruption.abort());
const { signal } = interruption;
setMaxListeners(0, signal);

/** @param {Docker.Container} container */
async function start(container) {
  await container.start();
  while (!String(await container.logs({ stdout: true, stderr: true })).includes("all services started.")) {
    if (!(await container.inspect()).State.Running) throw new Error(`A container of ${image} has exited.`);
    await delay(1000, undefined, { signal });
  }
}

/**
 * What a container has to itself, by the names of cgroups 2 and 1. Programs' files are shared with the others.
 * @param {Docker.Container} container
 */
async function megabytesOf(container) {
  /** @type {{ stats: { anon?: number, total_rss: number } }} */
  const { stats } = (await container.stats({ stream: false, "one-shot": true })).memory_stats;
  return (stats.anon ?? stats.total_rss) / 1e6;
}

/**
 * @param {string} state
 * @param {string[]} Env
 */
async function measure(state, Env) {
  /** @type {Docker.Container[]} */
  const containers = [];
  try {
    while (containers.length < Number(count)) {
      containers.push(await docker.createContainer({ Image: image, Env, HostConfig: { NetworkMode: "none" } }));
    }
    await Promise.all(containers.map(start));
    await delay(SETTLE_MS, undefined, { signal });
    const sizes = (await Promise.all(containers.map(megabytesOf))).sort((a, b) => a - b);
    const [least, median, most] = [0, sizes.length >> 1, -1].map((index) => sizes.at(index)?.toFixed(0));
    console.log(`${state}: ${median} MB of anonymous memory a desktop (${least} to ${most}, of ${count})`);
  } finally {
    await Promise.all(containers.map((container) => container.remove({ force: true, v: true })));
  }
}

await measure("awake", []);
await measure("asleep", ["APP_START_ON_CONNECT=1"]);
