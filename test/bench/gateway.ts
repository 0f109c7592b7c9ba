import { Agent } from "node:http";
import { vi } from "vitest";
import { ask } from "../access/clients.ts";
import { Client, desktopImage, newGateway, PASSWORD } from "../gateway/gateway.ts";
import { docker, startContainer } from "../support/container.ts";
import { launchBareChromium } from "./chromium.ts";
import { countPictures } from "./page.ts";
import { compare, interleave, report, show } from "./report.ts";
import { image as benchImage, XTERM } from "./stacks.ts";
import { framesPerSecond, openViewer, viaRelay, withViewer } from "./viewer.ts";

const VIEWPORT = { width: 1920, height: 1080 };
const LOCKED_DOWN = { user: "1000:1000", host: { CapDrop: ["ALL"], SecurityOpt: ["no-new-privileges"] } };
const USUAL_COST = 10;
const people = (count) => Array.from({ length: count }, (_, number) => `user${number}`);

const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 25 });

async function pictureAt(page) {
  const at = await until(() =>
    page.read("window.firstPicture && performance.timeOrigin + firstPicture").catch(() => 0),
  );
  await page.close();
  return at;
}

async function firstPicture(image, place, url) {
  const browser = launchBareChromium();
  const { through, direct } = await interleave(7, {
    async through() {
      const page = await browser.open(url, VIEWPORT, countPictures);
      await until(() => page.read("document.forms.length").catch(() => 0));
      const began = Date.now();
      await page.read(
        `username = "user0", password = "${PASSWORD}", Object.entries({ username, password }).forEach(([name, text]) => document.forms[0][name].value = text), document.forms[0].submit()`,
      );
      const at = await pictureAt(page);
      await place.operate("stop", "user0");
      return at - began;
    },
    async direct() {
      const page = await browser.open("about:blank", VIEWPORT, countPictures);
      const began = Date.now();
      const container = await startContainer({ image, app: null, ports: [5800], ...LOCKED_DOWN });
      await container.waitForLog("Listening for HTTP");
      await page.tell("Page.navigate", { url: container.url });
      const at = await pictureAt(page);
      await container.remove();
      return at - began;
    },
  });
  compare("From login to the first picture of a stopped desktop", "ms", through, ["direct start", direct], {
    most: 1.5,
  });
  await browser.close();
}

const cookieFor = (client, desktop) =>
  [...client.jars.get(new URL(desktop).host)].map((pair) => pair.join("=")).join("; ");

async function frames(image, url) {
  const client = new Client();
  const desktop = (await client.logIn(url, "user0")).url;
  const container = await (await startContainer({ image, app: null, ...LOCKED_DOWN })).ready();
  const { host, port } = new URL(desktop);
  const { through, direct } = await interleave(7, {
    through: withViewer(
      () => openViewer(Number(port), { webSocket: true, host, headers: `Cookie: ${cookieFor(client, desktop)}\r\n` }),
      framesPerSecond,
    ),
    direct: withViewer(() => viaRelay(container), framesPerSecond),
  });
  compare("Raw frames a second through the gateway", "", through, ["without it", direct], { least: 0.7 });
  await container.remove();
}

async function crowd(url) {
  const began = performance.now();
  const visit = async (user) => {
    const client = new Client();
    const viewer = await client.watch((await client.logIn(url, user)).url);
    viewer.socket.terminate();
    return (performance.now() - began) / 1000;
  };
  const times = (await Promise.allSettled(people(31).slice(1).map(visit))).flatMap(({ value }) => value ?? []);
  const figures = `${times.length} reach their screen, after ${show(times, "s")}, the last after ${show([Math.max(...times)], "s")}`;
  report("30 users logging in at once, from one address", figures, "", "none fails", times.length === 30);
}

/** Returns the measurement of a request, at a gateway that knows this many users' desktops. */
async function knowing(image, count) {
  const place = newGateway();
  place.addUsers(people(count));
  for (const user of people(count).slice(1)) {
    const Labels = { "baseimage-gui.gateway": place.name, "baseimage-gui.user": user, "baseimage-gui.app": "xterm" };
    await docker.createVolume({ Name: `desktop-${place.name}-${user}`, Labels });
  }
  const client = new Client();
  const desktop = (await client.logIn((await place.start([image])).url, "user0")).url;
  const { host, port } = new URL(desktop);
  const options = { agent: new Agent({ keepAlive: true }), headers: { host, cookie: cookieFor(client, desktop) } };
  return async () => {
    const began = performance.now();
    for (let request = 0; request < 300; request++) {
      const { status } = await ask(`http://127.0.0.1:${port}`, "/sharing/terms", options);
      if (status !== 200) throw new Error(`The request got ${status}.`);
    }
    return (performance.now() - began) / 300;
  };
}

export async function gateway() {
  const image = await desktopImage("xterm", { image: benchImage, app: XTERM });
  const place = newGateway();
  place.addUsers(people(31), USUAL_COST);
  // The baseline has no limit on its cores either.
  const { url, kill } = await place.start([image, "--cpus", "2"]);
  await firstPicture(image, place, url);
  await frames(image, url);
  await crowd(url);
  await kill();
  await place.clear();
  const { few, many } = await interleave(9, { few: await knowing(image, 10), many: await knowing(image, 1000) });
  compare("A request, with 1,000 known desktops", "ms", many, ["with 10", few], { most: 1.1 });
}
