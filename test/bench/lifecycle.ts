import { spawn } from "node:child_process";
import { setTimeout as delay } from "node:timers/promises";
import { LOGIN } from "../access/clients.ts";
import { CLOSED } from "../support/container.ts";
import { passPassword } from "../viewer/page-client.ts";
import { compare, interleave, median, report, show } from "./report.ts";
import { checkWindow, createStack, load, memoryByProcess, startOnLoopback, usage } from "./stacks.ts";
import { openViewer, ZRLE } from "./viewer.ts";

const ROUNDS = 9;
/** V8 gives memory back in steps, in the first half minute of rest. */
const SETTLE_MS = 35_000;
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
    await delay(name === "bare" || name === "floor" ? 500 : 2000);
    if (name === "secure")
      await container.until(
        "ls /config/certs/*fullchain.pem && rm -r /config/certs /config/webauth-* /config/.vncpass*",
      );
    stops[name] = [...(stops[name] ?? []), await timed(() => container.stop())];
    return started;
  };
  const stacks = {
    ours: await createStack("ours", { env: CLOSED }),
    floor: await createStack("floor"),
    secure: await createStack("ours", { env: { ...CLOSED, SECURE_CONNECTION: 1, ...LOGIN } }),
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
  const viewers = [];
  const startIdle = (name, port) => async () => {
    const container = await startOnLoopback(name, { env: CLOSED });
    await checkWindow(container);
    if (!port) return container;
    const browser = container.password && (await passPassword(container.url, container.password));
    browser?.socket.terminate();
    const headers = browser ? `Cookie: ${browser.headers.cookie}\r\n` : "";
    // Compressed, as every real viewer asks for. A raw picture would leave a buffer of its size in the X server.
    const viewer = await openViewer(container.port(port), { webSocket: port === 5800, headers, encoding: ZRLE });
    viewers.push(viewer);
    viewer.ask(false);
    await viewer.nextUpdate();
    viewer.ask(true);
    return container;
  };
  const groups = await interleave(3, {
    ours: startIdle("ours", 5800),
    floor: startIdle("floor", 5900),
    alone: startIdle("ours"),
  });
  const all = Object.values(groups).flat();
  const sample = async () => new Map(await Promise.all(all.map(async (one) => [one, await usage(one)])));
  const before = await delay(SETTLE_MS).then(sample);
  const after = await delay(IDLE_MS).then(sample);

  const memory = (name) => groups[name].map((one) => after.get(one).memory);
  compare(
    "Anonymous memory, one idle viewer",
    "MB",
    memory("ours"),
    ["floor", memory("floor")],
    { most: 1.9 },
    "Memory",
  );
  for (const name of ["ours", "floor"]) console.log(name, await memoryByProcess(groups[name][0]));
  const cpu = (name) => groups[name].map((one) => load(before.get(one), after.get(one)));
  for (const [name, label] of Object.entries({ ours: "with a viewer", alone: "with none" })) {
    const baseline = name === "ours" ? `floor: ${show(cpu("floor"), "%")}` : "";
    report(`Processor while idle, ${label}`, show(cpu(name), "%"), baseline, "≤ 0.1 %", median(cpu(name)) <= 0.1);
  }
  for (const viewer of viewers) viewer.socket.destroy();
  await Promise.all(all.map((container) => container.remove()));
}

export async function layerSize() {
  const container = await createStack("bare");
  let size = 0;
  for (const path of ["/opt/base", "/opt/noVNC"]) {
    const gzip = spawn("gzip", ["-6"]);
    (await container.handle.getArchive({ path })).pipe(gzip.stdin);
    for await (const { length } of gzip.stdout) size += length;
  }
  report("The layer and the page, by `gzip -6`", show([size / 1e6], "MB"), "", "≤ 80 MB", size <= 80e6);
}

export async function bigVolume() {
  // The step is timed by its two lines, which only debug mode prints.
  const container = await createStack("ours", { env: { CONTAINER_DEBUG: 1 } });
  await (await container.start()).waitForLog("window shown");
  await container.sh("cd /config; for d in $(seq 200); do mkdir $d; (cd $d; seq 1000 | xargs touch); done", {
    user: "app",
  });
  const ms = async (command) =>
    Number(await container.sh(`began=$(date +%s%N); ${command}; echo $(($(date +%s%N) - began))`)) / 1e6;
  const { boot, find } = await interleave(5, {
    find: () => ms("find /config ! -uid 1000 -o ! -gid 1000"),
    async boot() {
      await container.stop();
      await (await container.start()).waitForLog("window shown");
      const log = String(await container.handle.logs({ stdout: true, timestamps: true }));
      const [began, ended] = [...log.matchAll(/(\d{4}-\S+Z) \S+ +\] 85-take/g)]
        .slice(-2)
        .map((match) => Date.parse(match[1]));
      return ended - began;
    },
  });
  compare("Checking the owners of 200,000 files at the start", "ms", boot, ["find", find], { most: 1.05 });
  await container.remove();
}

export async function flood() {
  const container = await createStack("ours", {
    app: "echo window shown; until [ -e /tmp/go ]; do sleep 0.1; done; exec yes",
  });
  await (await container.start()).waitForLog("window shown");
  const memory = async () =>
    Number(await container.sh("awk '/RssAnon/ { print $2 / 1000 }' /proc/$(pidof cinit)/status"));
  const before = await memory();
  await container.sh("touch /tmp/go");
  const [early, late] = [await delay(3000).then(memory), await delay(6000).then(memory)];
  const stop = await timed(() => container.stop());
  const ours = `${show([early], "MB")} after 3 s, ${show([late], "MB")} after 9 s; a stop takes ${show([stop], "ms")}`;
  report(
    "The supervisor while a service floods its output",
    ours,
    `before: ${show([before], "MB")}`,
    "no growth, ≤ 500 ms",
    late <= 1.1 * early && stop <= 500,
  );
}
