import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { visit } from "../page/pages.ts";
import { screenColour } from "../support/browser.ts";
import { newSession } from "../support/images.ts";
import { checksOf, debian13, offline, ROOT, repository, start, succeed } from "./command.ts";

let base = "";
beforeAll(async () => {
  base = await debian13();
});

test.each([
  ["mousepad", "Mousepad"],
  ["featherpad", "Untitled"],
  ["firefox", "Firefox in a container"],
])("%s passes the test", async (name, title) => {
  const checks = await checksOf(`./images/examples/${name}`, "--build-arg", `BASE=${base}`, "--title", title);
  expect(checks.window).toContain(title);
});

test("Firefox's compose file gets healthy, and its reader can read the profile but not write", async () => {
  const cwd = join(ROOT, "images/examples/firefox");
  const IMAGE = repository("firefox");
  await buildFolder(newSession(), cwd, { tag: IMAGE, args: { BASE: base } });
  const options = { cwd, env: { IMAGE, PORT: "0", COMPOSE_PROJECT_NAME: IMAGE.replace(/\W/g, "-") } };
  const compose = (...args) => succeed("docker-compose", args, options);
  onTestFinished(() => compose("down", "--volumes"));
  // The reader starts only once the health check has passed.
  await compose("up", "--detach", "--no-build");
  const inReader = (script) => compose("exec", "-T", "reader", "sh", "-c", script);
  expect(await inReader("until cat /config/profile/compatibility.ini; do sleep 0.2; done")).toContain("LastVersion=");
  expect(await inReader("! touch /config/new 2>&1")).toContain("Read-only file system");
});

test("npm start prints a URL that works, and Ctrl-C ends it", async () => {
  const run = start(process.execPath, ["scripts/start.mjs", "--port", "0", ...(offline ? ["--offline"] : [])]);
  onTestFinished(() => run.child.kill() && run.ended);
  const [url] = await run.printed(/^http:\S+$/m);
  expect(await (await fetch(new URL("webdata.json", url))).json()).toMatchObject({ applicationName: "Mousepad" });
  const page = await visit(url);
  await expect.poll(() => screenColour(page)).toBe("255,255,255");
  run.child.kill("SIGINT");
  expect((await run.ended).status).toBe(0);
  await expect(fetch(url)).rejects.toThrow();
});
