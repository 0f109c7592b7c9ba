import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { ACCOUNT, LOGIN, logIn } from "../access/clients.ts";
import { compare, interleave, median, percentile, report, show } from "./report.ts";
import { startOnLoopback } from "./stacks.ts";
import { framesPerSecond, openViewer, viaRelay, withViewer } from "./viewer.ts";

const TOKEN = "benchmark-token-0123";
const BURDENS = { upload: "an upload", logins: "a burst of logins", screenshots: "one screenshot after another" };

export async function throughput() {
  const [ours, usual] = await Promise.all(["ours", "usual"].map((name) => startOnLoopback(name)));
  const { relay, direct, websockify } = await interleave(9, {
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

async function keyToPixel(viewer, count = 40) {
  viewer.ask(false);
  await viewer.nextUpdate();
  const times = [];
  for (let index = 0; index < count; index++) {
    // The X server paces its pictures, so each key comes after a pause, as a typist's would.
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
  const typeOnBoth = async (rounds) => {
    const { relay, direct } = await interleave(rounds, {
      relay: withViewer(() => viaRelay(ours, { headers: `Cookie: ${cookie}\r\n` }), keyToPixel),
      direct: withViewer(() => openViewer(ours.port(5900)), keyToPixel),
    });
    return { relay: relay.flat(), direct: direct.flat() };
  };
  const { relay, direct } = await typeOnBoth(4);
  report(
    "Key to pixel through the relay",
    show(relay, "ms"),
    `direct TCP: ${show(direct, "ms")}`,
    "≤ + 0.5 ms",
    median(relay) <= median(direct) + 0.5,
  );

  const { WEB_AUTHENTICATION_USERNAME: username, WEB_AUTHENTICATION_PASSWORD: password } = ACCOUNT;
  const form = String(new URLSearchParams({ username, password }));
  for (const [name, label] of Object.entries(BURDENS)) {
    const burden = fork(new URL("burden.mjs", import.meta.url), [name, ours.url, cookie, TOKEN, form], {
      execArgv: [],
    });
    const rounds = [];
    const ended = once(burden, "exit");
    await Promise.race([
      once(
        burden.on("message", (ms) => rounds.push(ms)),
        "message",
      ),
      ended,
    ]);
    const { relay, direct } = await typeOnBoth(5);
    if (!burden.kill()) throw new Error(`The ${name} failed.`);
    await ended;
    const slowest = percentile(relay, 0.99);
    const baseline = `direct TCP: ${show([percentile(direct, 0.99)], "ms")}`;
    report(`Its 99th percentile during ${label}`, show([slowest], "ms"), baseline, "≤ 10 ms", slowest <= 10);
    if (name === "screenshots")
      report("`GET /api/screenshot`", show(rounds, "ms"), "", "≤ 150 ms", median(rounds) <= 150);
  }
  await ours.remove();
}
