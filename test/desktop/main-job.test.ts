import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { clipboardOf } from "../page/samples.ts";
import { launchChromium, screenColour } from "../support/browser.ts";
import { CLOSED, readyContainer } from "../support/container.ts";
import { startViewer, startXvfb } from "../support/vnc-viewer.ts";

let container;

beforeAll(async () => {
  container = await readyContainer({ app: "exec xterm -bg '#204060' -e sh", env: { ...CLOSED, APP_NAME: "Xterm" } });
  await container.until("xdotool search --onlyvisible --class xterm");
});

const screenSize = () => container.sh("xdotool getdisplaygeometry");

test("the log's address shows the window at its own size, and what is typed there runs in the container", async () => {
  const page = await (await launchChromium({ isWhole: true })).newPage({ viewport: { width: 1700, height: 950 } });
  await page.goto(container.url + /open http:\/\/localhost:5800\/(#\S+)/.exec(container.log)[1]);
  await expect.poll(() => screenColour(page)).toBe("32,64,96");
  await expect.poll(() => page.title()).toBe("Xterm");
  await expect.poll(screenSize).toBe("1700 950");
  await expect.poll(() => screenColour(page, 0.97, 0.97)).toBe("32,64,96");

  await page.keyboard.type("echo from-the-browser >/tmp/browser\n");
  expect(await container.until("grep from /tmp/browser")).toBe("from-the-browser");
  await page.close();
});

test("what is typed in a VNC client with the log's password runs in the container, and a long copy arrives", async () => {
  const screen = await startXvfb();
  const stranger = startViewer({ ...screen, VNC_PASSWORD: "guess" }, container.port(5900), ["-AlertOnFatalError=0"]);
  await expect.poll(() => stranger.log).toContain("The password is incorrect");
  stranger.child.kill("SIGKILL");
  const viewer = startViewer({ ...screen, VNC_PASSWORD: container.password }, container.port(5900));
  const window = await viewer.xdotool("search", "--sync", "--onlyvisible", "--name", "Xterm");
  await viewer.xdotool("windowfocus", "--sync", window, "mousemove", "--window", window, "200", "200");
  await viewer.xdotool("type", "echo from-vnc >/tmp/vnc\n");
  expect(await container.until("grep from /tmp/vnc")).toBe("from-vnc");

  // Even compressed, this is more than the X server takes by itself.
  const long = randomBytes(400_000).toString("hex");
  execFileSync("xclip", ["-selection", "clipboard"], { env: screen, input: long, stdio: ["pipe", "ignore", "ignore"] });
  await expect.poll(async () => String(await clipboardOf(container).read()) === long).toBe(true);
});

test("OpenGL renders directly, with the application's own Mesa", async () => {
  expect(await container.sh("glxinfo -B", { user: "app" })).toContain("direct rendering: Yes");
});
