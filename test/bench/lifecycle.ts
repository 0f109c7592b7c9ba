import { setTimeout as delay } from "node:timers/promises";
import { createGzip } from "node:zlib";
import { LOGIN } from "../access/clients.ts";
import { compare, interleave, report, show } from "./report.ts";
import { createStack, load, startOnLoopback, usage } from "./stacks.ts";
import { openViewer } from "./viewer.ts";

const ROUNDS = 9;
const SETTLE_MS = 12_000;
const IDLE_MS = 15_000;

async function timed(action) {
  const began = performance.now();
  await action();
  return performance.now() - began;
}

export async function startAndStop() {
  const stops = {};
  const cycle = async (name, container) => {
    const started = await timed(async () => (await container.start()).waitForLog("window shown"));
    // What is still loading would otherwise count towards the stop.
    await delay(700);
    if (name === "secure")
      await container.until("ls /config/certs/*fullchain.pem && rm -r /config/certs /config/webauth-*");
    stops[name] = [...(stops[name] ?? []), await timed(() => container.stop())];
    return started;
  };
  const stacks = {
    ours: await createStack("ours"),
    floor: await createStack("floor"),
    secure: await createStack("ours", { env: { SECURE_CONNECTION: 1, ...LOGIN } }),
    bare: await createStack("bare"),
  };
  const subjects = Object.fromEntries(
    Object.entries(stacks).map(([name, container]) => [name, () => cycle(name, container)]),
  );
  // One round fills the disk cache, and Debian's font cache.
  await interleave(1, subjects);
  const starts = await interleave(ROUNDS, subjects);
  compare("`docker start` to the window on screen", "ms", starts.ours, ["floor", starts.floor], { most: 1.3 }, "Start");
  compare(
    "The same with TLS and login, on a first start",
    "ms",
    starts.secure,
    ["floor", starts.floor],
    { most: 1.6 },
    "Start with TLS and login",
  );
  compare("`docker stop`", "ms", stops.ours.slice(1), ["bare", stops.bare.slice(1)], { most: 1.5 }, "Stop");
}

export async function idle() {
  const [ours, floor, alone] = await Promise.all(["ours", "floor", "ours"].map((name) => startOnLoopback(name)));
  const viewers = [await openViewer(ours.port(5800), { webSocket: true }), await openViewer(floor.port(5900))];
  for (const viewer of viewers) {
    viewer.ask(false);
    await viewer.nextUpdate();
    viewer.ask(true);
  }
  await delay(SETTLE_MS);
  const before = await Promise.all([ours, floor, alone].map(usage));
  await delay(IDLE_MS);
  const after = await Promise.all([ours, floor, alone].map(usage));
  compare(
    "Anonymous memory, one idle viewer",
    "MB",
    [after[0].memory],
    ["floor", [after[1].memory]],
    { most: 1.9 },
    "Memory",
  );
  console.log(
    await ours.sh(
      "grep -H RssAnon /proc/[0-9]*/status | while IFS=/ read -r _ _ pid rest; do echo $(cat /proc/$pid/comm) ${rest##*:}; done 2>/dev/null; true",
    ),
  );
  const [watched, baseline, unwatched] = [0, 1, 2].map((index) => load(before[index], after[index]));
  report(
    "Processor while idle, with and without a viewer",
    `${show([watched], "%")} and ${show([unwatched], "%")}`,
    `floor: ${show([baseline], "%")}`,
    "≤ 0.1 %",
    Math.max(watched, unwatched) <= 0.1,
  );
  for (const viewer of viewers) viewer.socket.destroy();
  await Promise.all([ours, floor, alone].map((container) => container.remove()));
}

export async function layerSize() {
  const container = await createStack("bare");
  let size = 0;
  for (const path of ["/opt/base", "/opt/noVNC"]) {
    for await (const { length } of (await container.handle.getArchive({ path })).pipe(createGzip())) size += length;
  }
  report("The layer and the page, gzipped, with every feature", show([size / 1e6], "MB"), "", "≤ 75 MB", size <= 75e6);
}
