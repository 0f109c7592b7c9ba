import { expect, test } from "vitest";
import { ask, dial, enter } from "../access/clients.ts";
import { count, status } from "../init/support.ts";
import { expectAccessible, visit } from "../page/pages.ts";
import { screenColour } from "../support/browser.ts";
import { readyContainer, runContainer } from "../support/container.ts";

const state = async (container) => (await status(container, "app")).state;

test("the application starts with a viewer, stops gracefully after the last, and the container stays healthy", async () => {
  const container = await readyContainer({
    app: "trap 'xdpyprobe; kill $!; exit' TERM; until [ -e /tmp/go ]; do sleep 0.1; done; xterm -bg '#204060' & wait",
    env: { APP_START_ON_CONNECT: 1, APP_IDLE_STOP: 1, APP_NAME: "Editor" },
  });
  await dial(container.port(5900)).read(12);
  await expect.poll(async () => (await ask(container.url, "/healthz")).status).toBe(200);
  await container.sh("healthcheck");
  expect(await state(container)).toBe("asleep");

  const page = await visit(container.url);
  await page.getByText("Waking Editor…").waitFor();
  await expectAccessible(page, "waking");
  await container.sh("touch /tmp/go");
  await expect.poll(() => screenColour(page)).toBe("32,64,96");

  const viewer = dial(container.port(5900));
  await enter(viewer);
  await page.goto("about:blank");
  await expect.poll(async () => (await ask(container.url, "/metrics")).text).toContain('viewers{kind="web"} 0');
  expect(container.log).not.toContain("goes to sleep");
  viewer.socket.destroy();
  await container.waitForLog(/goes to sleep.*is available\? {2}yes/s);
  await expect.poll(() => state(container)).toBe("asleep");
  await container.sh("healthcheck");

  const next = dial(container.port(5900));
  await enter(next);
  await expect.poll(() => state(container)).toBe("running");
  expect(count(container.log, "waking service 'app'")).toBe(2);

  await container.sh("kill -KILL $(pidof web)");
  await expect.poll(() => state(container)).toBe("asleep");
  expect(await container.stop()).toBe(0);
});

test.concurrent("with APP_IDLE_STOP alone it starts at once, and a call of the API wakes it", async () => {
  const container = await readyContainer({ env: { APP_IDLE_STOP: 1, WEB_API: 1, WEB_API_TOKEN: "0123456789abcdef" } });
  await container.waitForLog(/starting service 'app'.*goes to sleep/s);
  await ask(container.url, "/api/windows", { headers: { authorization: "Bearer 0123456789abcdef" } });
  await container.waitForLog(/waking service 'app'.*goes to sleep/s);
});

test.concurrent("text that wakes the application is typed into its window", async ({ expect }) => {
  const container = await readyContainer({
    app: "exec xterm -e sh -c 'head -n 1 >/tmp/typed; cat'",
    env: { APP_START_ON_CONNECT: 1, WEB_API: 1, WEB_API_TOKEN: "0123456789abcdef" },
  });
  const headers = { authorization: "Bearer 0123456789abcdef", "content-type": "application/json" };
  const body = JSON.stringify({ text: "awake\n" });
  expect((await fetch(`${container.url}api/type`, { method: "POST", headers, body })).status).toBe(204);
  await expect.poll(() => container.sh("cat /tmp/typed")).toBe("awake");
});

test.concurrent("a missing /startapp.sh is reported at the start, not at the first viewer", async () => {
  expect((await runContainer({ app: null, env: { APP_START_ON_CONNECT: 1 } })).code).toBe(5);
});
