// WebKitGTK, which has Safari's engine, in a real window. It speaks WebDriver, of which the tests need a few commands.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { vi } from "vitest";
import { atEnd } from "../support/leftovers.ts";
import { startXvfb } from "../support/vnc-viewer.ts";

const PATIENCE = { timeout: 60_000, interval: 100 };
const [CONTROL, ENTER] = ["\uE009", "\uE006"];

/** The driver cannot choose one itself. */
async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function startDriver() {
  const [screen, port] = [await startXvfb(), await freePort()];
  // There is no GPU, and no accessibility bus.
  const env = { ...screen, LANG: "C.UTF-8", WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1" };
  const driver = spawn("WebKitWebDriver", [`--port=${port}`], { env, stdio: "ignore", detached: true });
  const exit = once(driver, "exit");
  atEnd(() => driver.exitCode === null && process.kill(-driver.pid, "SIGKILL") && exit);
  async function command(method, path, body) {
    const request = { method, headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    const { value } = await (await fetch(`http://127.0.0.1:${port}${path}`, request)).json();
    if (value?.error) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  }
  await Promise.race([exit, vi.waitFor(() => command("GET", "/status"), PATIENCE)]);
  return command;
}

let driver;

/** A browser with an empty profile. There can be one at a time. */
export async function startWebKit() {
  driver ??= startDriver();
  const command = await driver;
  const { sessionId } = await command("POST", "/session", { capabilities: {} });
  const session = `/session/${sessionId}`;
  const post = (path, body = {}) => command("POST", `${session}/${path}`, body);
  const find = (selector) => vi.waitFor(() => post("element", { using: "css selector", value: selector }), PATIENCE);
  const keys = (actions) => post("actions", { actions: [{ type: "key", id: "keyboard", actions }] });
  const stroke = (value) => ["keyDown", "keyUp"].map((type) => ({ type, value }));
  await post("window/rect", { x: 0, y: 0, width: 1100, height: 750 });
  return {
    close: () => command("DELETE", session),
    visit: (url) => post("url", { url }),
    reload: () => post("refresh"),
    waitFor: find,
    evaluate: (work, ...args) => post("execute/sync", { script: `return (${work})(...arguments)`, args }),
    clickOn: async (selector) => post(`element/${Object.values(await find(selector))[0]}/click`),
    clickAt(x, y) {
      const press = ["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }));
      return post("actions", {
        actions: [{ type: "pointer", id: "mouse", actions: [{ type: "pointerMove", x, y }, ...press] }],
      });
    },
    type: (text) => keys([...text.replaceAll("\n", ENTER)].flatMap(stroke)),
    pressWithControl: (key) => keys(stroke(CONTROL).toSpliced(1, 0, ...stroke(key))),
    /** SCREENSHOTS names a folder to keep pictures in. */
    async keepPicture(name) {
      if (!process.env.SCREENSHOTS) return;
      writeFileSync(`${process.env.SCREENSHOTS}/${name}.png`, await command("GET", `${session}/screenshot`), "base64");
    },
  };
}
