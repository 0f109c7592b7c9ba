import { setTimeout as delay } from "node:timers/promises";
import { LOGIN, logIn } from "../access/clients.ts";
import { openFileManager } from "../features/sockets.ts";
import { compare, interleave, median, percentile, report, show } from "./report.ts";
import { load, startOnLoopback, usage, XTERM } from "./stacks.ts";
import { framesPerSecond, openViewer } from "./viewer.ts";

const TOKEN = "benchmark-token-0123";
const viaRelay = (container, headers) => openViewer(container.port(5800), { webSocket: true, headers });

/** Opens a viewer for one measurement. */
const withViewer = (open, measure) => async () => {
  const viewer = await open();
  return measure(viewer).finally(() => viewer.socket.destroy());
};

export async function throughput() {
  const [ours, usual] = await Promise.all(["ours", "usual"].map((name) => startOnLoopback(name)));
  const { relay, direct, websockify } = await interleave(5, {
    relay: withViewer(() => viaRelay(ours), framesPerSecond),
    direct: withViewer(() => openViewer(usual.port(5900)), framesPerSecond),
    websockify: withViewer(() => viaRelay(usual), framesPerSecond),
  });
  compare(
    "Raw frames a second through the relay",
    "",
    relay,
    ["usual stack", websockify],
    { least: 1.5 },
    "Raw frames",
  );
  compare("The same", "", relay, ["direct TCP", direct], { least: 0.75 }, "Raw frames");
  await Promise.all([ours.remove(), usual.remove()]);
}

async function keyToPixel(viewer, count = 30) {
  viewer.ask(false);
  await viewer.nextUpdate();
  const times = [];
  for (let index = 0; index < count; index++) {
    // The X server sends at most 60 pictures a second, so each key comes after a pause, as a typist's would.
    await delay(40 + (index % 7) * 3);
    const began = performance.now();
    viewer.ask(true);
    viewer.press(0x61 + (index % 26));
    await viewer.nextUpdate();
    times.push(performance.now() - began);
  }
  return times;
}

export async function latency() {
  const env = { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, WEB_FILE_MANAGER: 1, WEB_API: 1, WEB_API_TOKEN: TOKEN };
  const ours = await startOnLoopback("ours", { env });
  const { cookie } = await logIn(ours.url);
  const open = () => viaRelay(ours, `Cookie: ${cookie}\r\n`);
  const samples = await interleave(4, {
    relay: withViewer(open, keyToPixel),
    direct: withViewer(() => openViewer(ours.port(5900)), keyToPixel),
  });
  const [relay, direct] = [samples.relay.flat(), samples.direct.flat()];
  report(
    "Key to pixel through the relay",
    show(relay, "ms"),
    `direct TCP: ${show(direct, "ms")}`,
    "≤ + 0.5 ms",
    median(relay) <= median(direct) + 0.5,
  );

  const files = await openFileManager(ours, { headers: { cookie } });
  const content = Buffer.alloc(8 << 20, 1);
  const screenshots = [];
  const burdens = {
    "an upload": () => files.upload("/config/upload", content, { overwrite: true }),
    "a burst of logins": () => Promise.all([1, 2, 3].map(() => logIn(ours.url))),
    async screenshots() {
      const began = performance.now();
      await (await fetch(`${ours.url}api/screenshot`, { headers: { authorization: `Bearer ${TOKEN}` } })).arrayBuffer();
      screenshots.push(performance.now() - began);
    },
  };
  for (const [name, burden] of Object.entries(burdens)) {
    let isOver = false;
    const busy = (async () => {
      while (!isOver) await burden();
    })();
    const slowest = percentile(await withViewer(open, (viewer) => keyToPixel(viewer, 100))(), 0.99);
    isOver = true;
    await busy;
    report(
      `Its 99th percentile during ${name}`,
      show([slowest], "ms"),
      `direct TCP, at rest: ${show([percentile(direct, 0.99)], "ms")}`,
      "≤ 10 ms",
      slowest <= 10,
    );
  }
  report("`GET /api/screenshot`", show(screenshots, "ms"), "", "≤ 150 ms", median(screenshots) <= 150);
  await ours.remove();
}

async function follow(viewer) {
  for (viewer.ask(false); ; viewer.ask(true)) await viewer.nextUpdate();
}

export async function manyViewers() {
  const ours = await startOnLoopback("ours", {
    app: XTERM.replace("exec cat", 'while :; do printf "\\r%s" $(date +%N); sleep 0.1; done'),
  });
  const descriptors = async () => Number(await ours.sh("ls /proc/$(pidof web)/fd | wc -l", { user: "app" }));
  const viewers = [];
  const costOf = async (count) => {
    while (viewers.length < count) void follow(viewers[viewers.push(await viaRelay(ours)) - 1]);
    await delay(2500);
    const before = await usage(ours);
    await delay(4000);
    const after = await usage(ours);
    return { cpu: load(before, after), memory: after.memory };
  };
  const [five, fifty] = [await costOf(5), await costOf(50)];
  const cost = ({ cpu, memory }) => `${show([cpu], "%")}, ${show([memory], "MB")}`;
  report(
    "50 viewers of a ticking clock",
    cost(fifty),
    `5 viewers: ${cost(five)}`,
    "≤ 10 ×",
    fifty.cpu <= 10 * five.cpu && fifty.memory <= 10 * five.memory,
  );
  for (const viewer of viewers) viewer.socket.destroy();

  const measure = withViewer(() => viaRelay(ours), framesPerSecond);
  const [alone, { memory }] = [await measure(), await usage(ours)];
  const stalled = await viaRelay(ours);
  stalled.socket.pause();
  const asking = setInterval(() => stalled.ask(false), 10);
  const beside = await measure();
  const growth = (await usage(ours)).memory - memory;
  clearInterval(asking);
  stalled.socket.destroy();
  report(
    "Beside a viewer that stops reading",
    `${show([beside], "frames/s")}, ${show([growth], "MB")} more`,
    `alone: ${show([alone], "frames/s")}`,
    "≥ 0.8 ×, ≤ 32 MB",
    beside >= 0.8 * alone && growth <= 32,
  );

  const rest = async () => ({ ...(await delay(12_000).then(() => usage(ours))), descriptors: await descriptors() });
  const before = await rest();
  for (let count = 0; count < 1000; count++) (await viaRelay(ours)).socket.destroy();
  const after = await rest();
  const state = (figures) => `${show([figures.memory], "MB")}, ${figures.descriptors} descriptors`;
  report(
    "After 1,000 connections",
    state(after),
    `before: ${state(before)}`,
    "≤ 1.15 ×, no more",
    after.memory <= 1.15 * before.memory && after.descriptors <= before.descriptors,
  );
  await ours.remove();
}
