import { beforeAll, expect, test } from "vitest";
import { launchChromium, screenColour } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { startViewer, startXvfb } from "../support/vnc-viewer.ts";

let container;

beforeAll(async () => {
  container = await readyContainer({ app: "exec xterm -bg '#204060' -e sh", env: { APP_NAME: "Xterm" } });
  await container.until("xdotool search --onlyvisible --class xterm");
});

const screenSize = () => container.sh("xdotool getdisplaygeometry");

test("a browser shows the window at its own size, and what is typed there runs in the container", async () => {
  const page = await (await launchChromium({ isWhole: true })).newPage({ viewport: { width: 1700, height: 950 } });
  await page.goto(container.url);
  await expect.poll(() => screenColour(page)).toBe("32,64,96");
  await expect.poll(() => page.title()).toBe("Xterm");
  await expect.poll(screenSize).toBe("1700 950");
  await expect.poll(() => screenColour(page, 0.97, 0.97)).toBe("32,64,96");

  await page.keyboard.type("echo from-the-browser >/tmp/browser\n");
  expect(await container.until("grep from /tmp/browser")).toBe("from-the-browser");
  await page.close();
});

test("what is typed in a VNC client runs in the container", async () => {
  const viewer = startViewer(await startXvfb(), container.port(5900));
  const window = await viewer.xdotool("search", "--sync", "--onlyvisible", "--name", "Xterm");
  await viewer.xdotool("windowfocus", "--sync", window, "mousemove", "--window", window, "200", "200");
  await viewer.xdotool("type", "echo from-vnc >/tmp/vnc\n");
  expect(await container.until("grep from /tmp/vnc")).toBe("from-vnc");
});

test("OpenGL renders directly, with the application's own Mesa", async () => {
  expect(await container.sh("glxinfo -B", { user: "app" })).toContain("direct rendering: Yes");
});
