// Chromium without Playwright, which has every request and WebSocket frame reported to it. With a picture for each
// piece of the screen, that costs more than what is to be measured.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RESOLVE_PLAIN_HOST } from "../page/pages.ts";
import { CHROMIUM, QUIET } from "../support/browser.ts";
import { atEnd } from "../support/leftovers.ts";

export function launchBareChromium() {
  const profile = mkdtempSync(join(tmpdir(), "bench-chromium-"));
  const args = [
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--autoplay-policy=no-user-gesture-required",
    RESOLVE_PLAIN_HOST.replace("=MAP", "=MAP *localhost 127.0.0.1, MAP"),
    "--remote-debugging-pipe",
    `--user-data-dir=${profile}`,
  ];
  // Its sandbox refuses root, and a container refuses it its namespaces.
  if (process.getuid() === 0 || existsSync("/.dockerenv")) args.push("--no-sandbox");
  const child = spawn(CHROMIUM, [...QUIET, ...args], { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
  const ended = once(child, "exit");

  const waiting = new Map();
  let [lastId, unread] = [0, ""];
  child.stdio[3].on("error", () => {});
  child.stdio[4].setEncoding("utf8").on("data", (text) => {
    const messages = (unread + text).split("\0");
    unread = messages.pop();
    for (const message of messages.map((json) => JSON.parse(json))) waiting.get(message.id)?.(message);
  });
  async function ask(method, params, sessionId) {
    const id = ++lastId;
    child.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    const gone = ended.then(() => ({ error: { message: "Chromium has ended" } }));
    const { result, error } = await Promise.race([new Promise((resolve) => waiting.set(id, resolve)), gone]);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  /** Opens a page with an empty cache. `prepare` runs in it before its own scripts. */
  async function open(url, { width, height }, prepare) {
    const { browserContextId } = await ask("Target.createBrowserContext");
    const { targetId } = await ask("Target.createTarget", { url: "about:blank", browserContextId, width, height });
    const { sessionId } = await ask("Target.attachToTarget", { targetId, flatten: true });
    const tell = (method, params) => ask(method, params, sessionId);
    await tell("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
    await tell("Page.enable");
    await tell("Page.addScriptToEvaluateOnNewDocument", {
      source: typeof prepare === "string" ? prepare : `(${prepare})()`,
    });
    await tell("Page.navigate", { url });
    return {
      read: async (expression) => (await tell("Runtime.evaluate", { expression, returnByValue: true })).result.value,
      tell,
      close: () => ask("Target.disposeBrowserContext", { browserContextId }),
    };
  }

  async function close() {
    await ask("Browser.close").catch(() => {});
    await ended;
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
  atEnd(close);
  return { open, close };
}
