// The README's commands, as typed, on a machine that has no engine. The tests follow each other, as its reader does.
import { existsSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchChromium, screenColour } from "../support/browser.ts";
import { bareMachine, USER_ID } from "./bare-machine.ts";

const readme = readFileSync(new URL("../../README.md", import.meta.url), "utf8");
const blocks = (language) =>
  [...readme.matchAll(new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, "gms"))].map(([, text]) => text);
const [shortWay, ownDockerfile] = blocks("sh");

const ADDRESS = /^http:\/\/127\.0\.0\.1:\d+\/#password=\w{8}$/m;
const hasBridge = () => existsSync(`/sys/class/net/baseimg${USER_ID.toString(16).padStart(8, "0")}`);
const nameAt = async (url) => (await (await fetch(new URL("webdata.json", url))).json()).applicationName;

let machine;
let first;
beforeAll(async () => {
  machine = await bareMachine();
});
afterAll(() => machine?.remove());

async function json(line) {
  const { status, stdout, stderr } = await machine.type(`npx baseimage-gui ${line} --json`).ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("the short way installs an engine, builds the base image and shows Mousepad", async () => {
  first = machine.type(shortWay);
  const [url] = await first.printed(ADDRESS);
  await first.printed(/Installing with apt: docker\.io.*Starting a private container engine/s);
  expect(await nameAt(url)).toBe("Mousepad");

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 960, height: 540 } });
  await page.goto(url);
  await expect.poll(() => screenColour(page)).toBe("255,255,255");
  await page.screenshot({ path: "test-results/readme.png" });
});

test("the Dockerfile runs beside it on the same images, and keeps the engine when the first command ends", async () => {
  await machine.type(`mkdir xterm; cat >xterm/Dockerfile <<'END'\n${blocks("dockerfile")[0]}END`).ended;
  const second = machine.type(ownDockerfile);
  const [url] = await second.printed(ADDRESS);
  await first.interrupt();

  expect(await json("ls")).toMatchObject([{ application: "Xterm" }]);
  expect((await json("doctor")).findings[0]).toMatchObject({ name: "engine", status: "ok", isPrivate: true });
  expect(await nameAt(url)).toBe("Xterm");
  expect(hasBridge()).toBe(true);
  expect((await second.interrupt()).stderr).not.toMatch(/Starting a private|built first/);
  await expect.poll(hasBridge).toBe(false);
});

test("doctor and ls leave the engine stopped, and test starts it again with its images", async () => {
  expect((await json("doctor")).findings[0]).toMatchObject({
    status: "warning",
    fix: expect.stringContaining("will start a private one"),
  });
  expect(await machine.type("npx baseimage-gui ls").ended).toMatchObject({ status: 3 });
  const { status, stdout, stderr } = await machine.type("npx baseimage-gui test ./mousepad --json").ended;
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/Starting a private container engine.*\n.*folder \(mousepad\)\] unchanged/);
  expect(JSON.parse(stdout).checks).toContainEqual(expect.objectContaining({ name: "window", passed: true }));
});

test("a detached container keeps the engine running until it is stopped", async () => {
  const { url, name } = await json("run ./mousepad --detach");
  expect(await json("ls")).toMatchObject([{ name }]);
  expect(await nameAt(url)).toBe("Mousepad");
  expect(await json("stop ./mousepad")).toEqual({ name, removed: true });
  await expect.poll(hasBridge).toBe(false);
});

test("an installed package starts the engine too, and builds a base image that is asked for by name", async () => {
  const { status, stdout, stderr } = await machine.type(`mkdir ~/elsewhere
    npm pack --ignore-scripts --pack-destination ~/elsewhere
    cd ~/elsewhere && echo {} >package.json && npm install ./*.tgz
    npx --no -- baseimage-gui test baseimage:debian-13`).ended;
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/Starting a private container engine.*baseimage:debian-13 yet, so that is built first/s);
  expect(stdout).toMatch(/^ok +boot/m);
});

test("npm start shares the commands' engine", async () => {
  const started = machine.type("npm start");
  await started.printed(ADDRESS);
  expect(await json("ls")).toMatchObject([{ application: "Mousepad" }]);
  await started.interrupt();
  await expect.poll(hasBridge).toBe(false);
});
