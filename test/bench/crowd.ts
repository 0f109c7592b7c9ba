import { setTimeout as delay } from "node:timers/promises";
import { interleave, median, report, show } from "./report.ts";
import { load, memoryByProcess, startOnLoopback, usage, XTERM } from "./stacks.ts";
import { framesPerSecond, viaRelay, withViewer, ZRLE } from "./viewer.ts";

const CLOCK = XTERM.replace("exec cat", 'while :; do printf "\\r%s" $(date +%N); sleep 0.1; done');
const REST_MS = 20_000;

async function follow(viewer) {
  for (viewer.ask(false); ; viewer.ask(true)) await viewer.nextUpdate();
}

async function fiveAndFifty(ours) {
  const viewers = [];
  const costOf = async (count) => {
    while (viewers.length < count) void follow(viewers[viewers.push(await viaRelay(ours, { encoding: ZRLE })) - 1]);
    const before = await delay(2500).then(() => usage(ours));
    const after = await delay(4000).then(() => usage(ours));
    return { cpu: load(before, after), memory: after.memory };
  };
  const [five, fifty] = [await costOf(5), await costOf(50)];
  for (const viewer of viewers) viewer.socket.destroy();
  return { five, fifty };
}

function reportCrowd({ five, fifty }) {
  const cost = ({ cpu, memory }) => `${show([cpu], "% CPU")}, ${show([memory], "MB")}`;
  const holds = fifty.cpu <= 10 * five.cpu && fifty.memory <= 10 * five.memory;
  report("50 viewers of a ticking clock", cost(fifty), `5 viewers: ${cost(five)}`, "≤ 10 ×", holds);
}

async function oneStalled(ours) {
  const measure = withViewer(() => viaRelay(ours), framesPerSecond);
  const growths = [];
  const { alone, beside } = await interleave(3, {
    alone: measure,
    async beside() {
      const { memory } = await usage(ours);
      const stalled = await viaRelay(ours);
      stalled.socket.pause();
      const asking = setInterval(() => stalled.ask(false), 10);
      const frames = await measure();
      growths.push((await usage(ours)).memory - memory);
      clearInterval(asking);
      stalled.socket.destroy();
      return frames;
    },
  });
  report(
    "Beside a viewer that stops reading",
    `${show(beside, "frames/s")}, ${show([Math.max(...growths)], "MB")} more`,
    `alone: ${show(alone, "frames/s")}`,
    "≥ 0.8 ×, ≤ 32 MB",
    median(beside) >= 0.8 * median(alone) && Math.max(...growths) <= 32,
  );
}

export async function manyViewers() {
  const ours = await startOnLoopback("ours", { app: CLOCK });
  const atRest = async () => ({
    ...(await delay(REST_MS).then(() => usage(ours))),
    descriptors: Number(
      await ours.sh("ls /proc/$(pidof web)/fd /proc/$(pidof Xvnc)/fd | grep -c ^[0-9]", { user: "app" }),
    ),
  });
  await withViewer(() => viaRelay(ours), framesPerSecond)();
  let before = await atRest();
  const reportReturn = async (figure) => {
    const after = await atRest();
    const state = ({ memory, descriptors }) => `${show([memory], "MB")}, ${descriptors} descriptors`;
    const holds = after.memory <= 1.15 * before.memory && after.descriptors <= before.descriptors;
    report(figure, state(after), `before: ${state(before)}`, "≤ 1.15 ×, no more", holds);
    console.log(await memoryByProcess(ours));
    before = after;
  };
  for (let count = 0; count < 1000; count++) (await viaRelay(ours)).socket.destroy();
  await reportReturn("At rest after 1,000 connections");
  reportCrowd(await fiveAndFifty(ours));
  await reportReturn("At rest after the 50 viewers");
  await fiveAndFifty(ours);
  await reportReturn("At rest after 50 more");
  await oneStalled(ours);
  await ours.remove();
}
