import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { UNTIL_IDLE } from "../apps/desk.ts";
import { visit } from "../page/pages.ts";
import { screenColour } from "../support/browser.ts";
import { Container } from "../support/container.ts";
import { newSession } from "../support/images.ts";
import { checksOf, debian13, json, offline, ROOT, repository, start, succeed } from "./command.ts";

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

test("npm start prints a URL that works, and a file that is saved there outlasts Ctrl-C", async () => {
  const data = `test-${process.pid}`;
  async function npmStart() {
    const args = ["scripts/start.mjs", "--port", "0", "--data", data, "--json", ...(offline ? ["--offline"] : [])];
    const run = start(process.execPath, args);
    onTestFinished(() => run.child.kill() && run.ended);
    const { url, container } = JSON.parse((await run.printed(/^\{.*\}$/m))[0]);
    const interrupt = async () => expect(run.child.kill("SIGINT") && (await run.ended).status).toBe(0);
    return { url, interrupt, container: Container.running(container) };
  }
  onTestFinished(() => json(["data", "rm", data]));
  const first = await npmStart();
  expect(await (await fetch(new URL("webdata.json", first.url))).json()).toMatchObject({ applicationName: "Mousepad" });
  const page = await visit(first.url);
  await expect.poll(() => screenColour(page)).toBe("255,255,255");
  await page.mouse.click(600, 400);
  await page.keyboard.type("Dear Ada");
  await page.keyboard.press("Control+s");
  await expect.poll(() => first.container.sh("DISPLAY=:0 obxprop --root _NET_CLIENT_LIST")).toContain(",");
  await first.container.sh(UNTIL_IDLE);
  await page.keyboard.press("Control+a");
  await page.keyboard.type("letter.txt");
  // GTK enables the dialog's button a moment after the last key, and ignores Enter until then.
  const savedByEnter = async () => {
    await page.keyboard.press("Enter");
    await first.container.sh(UNTIL_IDLE);
    return first.container.sh("ls /config");
  };
  await expect.poll(savedByEnter).toContain("letter.txt");
  await first.container.until("grep 'Dear Ada' /config/letter.txt");
  await first.interrupt();
  await expect(fetch(first.url)).rejects.toThrow();

  const second = await npmStart();
  expect(await second.container.sh("cat /config/letter.txt")).toContain("Dear Ada");
  await second.interrupt();
});
