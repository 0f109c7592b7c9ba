import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { ask, LOGIN, logIn } from "../access/clients.ts";
import { button, expectAccessible, openPanel } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { API, BEARER, connectAgent, MODERN, TEXT, writeNote } from "./agents.ts";
import { connectWithChannel, LOCKED_DOWN, shareLink, withCookie } from "./channel.ts";

const SCREEN = { DISPLAY_WIDTH: 1280, DISPLAY_HEIGHT: 800 };
const JSON_BODY = { ...BEARER, "content-type": "application/json" };

/** Where a model would point: the middle of what has this colour. */
function find({ data, width }, colour) {
  const found = [];
  for (let at = 0; at < data.length; at += 4) {
    if (colour.every((level, index) => Math.abs(data[at + index] - level) < 40)) found.push(at / 4);
  }
  expect(found.length, `pixels of ${colour}`).toBeGreaterThan(0);
  const middle = (of) => Math.round(found.reduce((sum, at) => sum + of(at), 0) / found.length);
  return { x: middle((at) => at % width), y: middle((at) => Math.floor(at / width)) };
}
const [RED, GREEN, BLUE, MAGENTA] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 0, 255],
];

describe("a sleeping editor under a base path, read-only, as any user and with no capability", () => {
  let container;
  let agent;
  beforeAll(async () => {
    container = await readyContainer({
      app: "exec mousepad",
      ...LOCKED_DOWN,
      env: {
        ...{ ...API, ...SCREEN, WEB_BASE_PATH: "/apps/one", APP_START_ON_CONNECT: 1 },
        ...{ WEB_FILE_MANAGER: 1, WEB_FILE_MANAGER_DENIED_PATHS: "/config/private" },
      },
    });
    expect((await container.exec("pgrep -x mousepad")).code).toBe(1);
    agent = await connectAgent(`${container.url}apps/one/`);
  });

  test("the SDK's client writes a note and saves it", async () => {
    await writeNote(agent.use, "/config/Grüße.txt", "sdk");
    expect(await container.sh("cat /config/Grüße.txt")).toBe(TEXT);
    expect((await agent.use("read_file", { path: "/config/Grüße.txt" })).data).toMatchObject({ content: TEXT });
  });

  test("the clipboard goes both ways", async () => {
    await agent.use("key", { key: "ctrl+a" });
    await agent.use("key", { key: "ctrl+c" });
    await expect.poll(async () => (await agent.use("read_clipboard")).data).toEqual({ text: TEXT });
    await agent.use("write_clipboard", { text: "größer" });
    expect(await container.sh("xclip -o -selection clipboard -t UTF8_STRING")).toBe("größer");
  });

  test("windows are awaited, pictured, focused and closed", async () => {
    const [editor] = (await agent.use("list_windows")).data;
    await container.sh("xterm -T Second >/dev/null 2>&1 &");
    await agent.use("wait", { until: "window", title: "second" });
    expect((await agent.use("focus_window", { window: editor.id })).data.isFocused).toBe(true);

    await agent.use("key", { key: "ctrl+o" });
    const { window } = (await agent.use("wait", { until: "window", title: "Open" })).data;
    await agent.use("wait", { until: "still" });
    const { width, height } = (await agent.use("list_windows")).data.find(({ id }) => id === window.id);
    expect((await agent.use("screenshot", { window: window.id }, "window")).picture).toMatchObject({ width, height });
    expect((await agent.use("close_window", { window: window.id })).data.isClosed).toBe(true);
    await agent.use("wait", { until: "window-gone", title: "Open" });
    expect(await agent.fail("wait", { until: "window", title: "Print", seconds: 1 })).toContain("'Second'");
    expect(await agent.fail("close_window", { window: window.id })).toContain(`${editor.id} '`);
  });

  test("a screen that keeps changing is not still, though a part of it is", async () => {
    await container.sh(
      "xterm -T Busy -e sh -c 'while sleep 0.02; do printf \"\\r%s\" $(date +%N); done' >/dev/null 2>&1 &",
    );
    const { window } = (await agent.use("wait", { until: "window", title: "Busy" })).data;
    expect(await agent.fail("wait", { until: "still", stillMs: 1500, seconds: 2 })).toContain("kept changing");
    await agent.use("wait", { until: "still", left: 600, top: 600, width: 50, height: 50 });
    await agent.use("close_window", { window: window.id });
  });

  test("files are listed, read and written under the file manager's rules", async () => {
    const path = "/config/data.bin";
    await agent.use("write_file", { path, content: "AP8A/w==", encoding: "base64" });
    expect(await agent.fail("write_file", { path, content: "x" })).toContain("set overwrite");
    expect(await agent.fail("write_file", { path, content: "a*b", encoding: "base64" })).toContain("not base64");
    expect((await agent.use("read_file", { path })).data).toEqual({ size: 4, encoding: "base64", content: "AP8A/w==" });
    await agent.use("write_file", { path, content: "世".repeat(400_000), overwrite: true });
    const part = await agent.use("read_file", { path, offset: 3, length: 7 });
    expect(part.data).toEqual({ size: 1_200_000, encoding: "utf8", content: "世世", nextOffset: 9 });

    await container.sh("cd /config; mkdir private; echo no >private/key; ln -s /etc/passwd link");
    const names = (await agent.use("list_files")).data.entries.map(({ name }) => name);
    expect(names.filter((name) => ["data.bin", "private", "link"].includes(name))).toEqual(["data.bin"]);
    for (const path of ["/config/private/key", "/config/link", "/etc/passwd"]) {
      expect(await agent.fail("read_file", { path })).toContain("no such file");
    }
    expect(await agent.fail("write_file", { path: "/config/.vncpass", content: "x" })).toContain("do not allow");
    for (const path of ["/config/private/new", "/tmp/new"]) {
      expect(await agent.fail("write_file", { path, content: "x" })).toContain("no such file");
    }
    const route = await ask(container.url, "/api/files/content?path=/config/data.bin&length=4", { headers: BEARER });
    expect(JSON.parse(route.text)).toMatchObject({ content: "世", nextOffset: 3 });
  });
});

describe("targets for the pointer, with login and a rule for the clipboard", () => {
  let container;
  let agent;
  const post = (path, body, headers = JSON_BODY) =>
    ask(container.url, path, { method: "POST", headers, body: JSON.stringify(body) });
  /** Does something, and waits until the application tells of it. */
  const causes = async (news, ...request) => {
    const from = container.log.length;
    const result = await agent.use(...request);
    await expect.poll(() => container.log.slice(from), { timeout: 10_000 }).toContain(`target: ${news}`);
    return result;
  };

  beforeAll(async () => {
    container = await readyContainer({
      app: "exec python3 /targets.py",
      files: { "/targets.py": readFileSync(new URL("targets.py", import.meta.url)) },
      env: { ...API, ...SCREEN, ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, CLIPBOARD_DIRECTION: "none" },
    });
    agent = await connectAgent(container.url, MODERN);
    await agent.use("wait", { until: "window", title: "Targets", seconds: 40, screenshot: "still" });
  });

  test("a click lands where the picture shows its target, whatever the picture's scale and place", async () => {
    const region = { left: 900, top: 500, width: 300, height: 200 };
    for (const wish of [{}, { maxSize: 1000 }, { maxSize: 333 }, region, { ...region, maxSize: 100 }]) {
      const { picture, view } = await agent.use("screenshot", wish);
      expect(picture.width).toBe(wish.maxSize ?? wish.width ?? 1280);
      await causes("button-press 3 plain", "click", { ...find(picture, RED), view, button: "right" });
    }
    const small = await agent.use("screenshot", { maxSize: 320 });
    const { x, y } = find(small.picture, RED);
    const close = await agent.use("screenshot", { left: x - 5, top: y - 5, width: 10, height: 10, view: small.view });
    expect(close.picture.width).toBe(40);
    await causes("2button-press 1 ctrl", "click", {
      ...find(close.picture, RED),
      view: close.view,
      count: 2,
      hold: "ctrl",
    });
  });

  test("it drags, moves and scrolls, and returns the screen that follows", async () => {
    const { picture, view } = await agent.use("screenshot", { maxSize: 640 });
    const [dot, goal] = [{ ...find(picture, RED), view }, find(picture, BLUE)];
    await causes("dropped parcel", "drag", { ...find(picture, GREEN), toX: goal.x, toY: goal.y, view });
    await causes("enter", "move", dot);
    await causes("scroll down", "scroll", { ...dot, direction: "down" });
    const after = await causes("button-press 2 plain", "click", { ...dot, button: "middle", screenshot: "still" });
    expect(find(after.picture, MAGENTA)).toEqual({ x: 120, y: 120 });

    const route = await post("/api/click", { ...dot, screenshot: "now", maxSize: 640 });
    expect([route.status, route.headers["content-type"], route.headers["x-view"]]).toEqual([200, "image/png", view]);
  });

  test.each([
    ["click", { x: 5 }, "y of click is missing"],
    ["click", { x: 5, y: null }, "y of click is missing"],
    ["click", { x: 1.5, y: 1 }, "Give a whole number from 0 up"],
    ["click", { coordinate: [1, 2] }, "It takes x, y, view, button"],
    ["click", { x: 1, y: 1, button: "first" }, 'one of "left", "middle", "right"'],
    ["click", { x: 1280, y: 1 }, "Stay within 1280×800"],
    ["click", { x: 1, y: 1, view: "half" }, "Pass the view of a screenshot unchanged"],
    ["click", { x: 1, y: 1, view: "640x480:640x480+0+0:320x240" }, "Take a new screenshot"],
    ["key", { key: "ctrl+nothing" }, "joined by +"],
    ["type", { text: "a".repeat(10_001) }, "to 10000 characters"],
    ["screenshot", { left: 1 }, "Give all of left, top, width and height"],
    ["wait", { until: "window" }, "needs a title"],
    ["read_clipboard", {}, "CLIPBOARD_DIRECTION"],
    ["write_clipboard", { text: "a" }, "CLIPBOARD_DIRECTION"],
  ])("%s says what is wrong (%#)", async (name, args, advice) => {
    expect(await agent.fail(name, args)).toContain(advice);
  });

  test("each tool is described, and has a route with the same schema", async () => {
    const { tools } = await agent.client.listTools();
    const { paths } = JSON.parse((await ask(container.url, "/api/openapi.json", { headers: BEARER })).text);
    const routes = Object.values(paths).flatMap(Object.values);
    expect(tools.map(({ name }) => name).join(" ")).toBe(
      "screenshot click move drag scroll type key wait list_windows focus_window close_window read_clipboard write_clipboard",
    );
    for (const { title, description, inputSchema, annotations } of tools) {
      const { requestBody, parameters = [] } = routes.find(
        (route) => route.summary === title && route.description === description,
      );
      const fromQuery = parameters.map(({ name, schema, description }) => [name, { ...schema, description }]);
      expect(requestBody?.content["application/json"].schema.properties ?? Object.fromEntries(fromQuery)).toEqual(
        inputSchema.properties,
      );
      expect(annotations.readOnlyHint, title).toBe(!requestBody || title.startsWith("Wait"));
    }
    await expect(agent.client.callTool({ name: "read_file", arguments: {} })).rejects.toMatchObject({ code: -32602 });
  });

  test("the transport keeps to the specification", async () => {
    const headers = { ...JSON_BODY, accept: "application/json, text/event-stream" };
    const ping = { jsonrpc: "2.0", id: 1, method: "ping" };
    const status = async (body, more) => (await post("/mcp", body, { ...headers, ...more })).status;
    for (const protocolVersion of ["2025-03-26", "2025-06-18", "2025-11-25"]) {
      const params = { protocolVersion, capabilities: {}, clientInfo: { name: "test", version: "1" } };
      const { text } = await post("/mcp", { ...ping, method: "initialize", params }, headers);
      expect(text).toContain(`"protocolVersion":"${protocolVersion}"`);
      expect(await status(ping, { "mcp-protocol-version": protocolVersion })).toBe(200);
    }
    for (const message of [{ method: "notifications/initialized" }, { id: 7, result: {} }]) {
      expect(await post("/mcp", { jsonrpc: "2.0", ...message }, headers)).toMatchObject({ status: 202, text: "" });
    }
    expect(await status(ping, { "mcp-protocol-version": "1999-01-01" })).toBe(400);
    expect(await status(ping, { accept: "application/json" })).toBe(406);
    expect(await status(ping, { "content-type": "text/plain" })).toBe(415);
    expect(await status(ping, { origin: container.url.slice(0, -1) })).toBe(200);
    expect(await status(ping, { authorization: "Bearer wrong" })).toBe(401);
    const pings = (length) => Array.from({ length }, (_, id) => ({ ...ping, id }));
    expect([await status(pings(2)), await status(pings(33))]).toEqual([200, 429]);
    const broken = await ask(container.url, "/mcp", { method: "POST", headers, body: "{" });
    expect([broken.status, JSON.parse(broken.text).error.code]).toEqual([400, -32700]);

    for (const method of ["GET", "POST", "DELETE"]) {
      const stranger = await ask(container.url, "/mcp", { method });
      expect([stranger.status, stranger.headers["www-authenticate"]]).toEqual([401, "Bearer"]);
      const foreign = await ask(container.url, "/mcp", {
        method,
        headers: { ...BEARER, origin: "https://other.example" },
      });
      expect(foreign.status).toBe(403);
      if (method === "POST") continue;
      expect(await ask(container.url, "/mcp", { method, headers: BEARER })).toMatchObject({
        status: 405,
        headers: { allow: "POST" },
      });
    }
  });

  test("the page shows the agent, and a viewer pauses it, but not a guest who may only watch", async () => {
    const { cookie } = await logIn(container.url);
    const { page } = await connectWithChannel(container.url, withCookie(container, cookie));
    const guest = await connectWithChannel(await shareLink(container, cookie, "view"));
    /** The page that loads afterwards shows what the server made of it. */
    const guestTries = async (isPaused) => {
      await guest.send({ type: "agentPause", isPaused });
      await guest.page.reload();
      await guest.page.getByText(isPaused ? "An agent is acting" : "The agent is paused").waitFor();
      expect(await guest.page.locator(".agent-badge button, .agent-switch").count()).toBe(0);
    };

    await agent.use("list_windows");
    await page.getByText("An agent is acting").waitFor();
    await guestTries(true);
    await expectAccessible(page, "agent-acting");
    const waiting = agent.fail("wait", { until: "window", title: "Never", seconds: 50 });
    await post("/api/pointer", { x: 5, y: 5, action: "down" });
    await button(page, "Pause").click();
    expect(await waiting).toContain("has paused the agent");
    await page.getByText("The agent is paused").waitFor();
    await guestTries(false);
    for (const tool of ["screenshot", "list_windows"])
      expect(await agent.fail(tool)).toContain("Only a person can resume");
    expect((await post("/api/key", { key: "a" })).status).toBe(423);

    await page.keyboard.press("Escape");
    if (await button(page, "Open the panel").isVisible()) await openPanel(page);
    expect(await page.getByLabel("Pause the agent").isChecked()).toBe(true);
    await expectAccessible(page, "agent-paused");
    await button(page, "Resume").click();
    await page.getByText("An agent is acting").waitFor();
    const { picture } = await agent.use("screenshot");
    // It would not arrive if the button that was left down still held the pointer elsewhere.
    await causes("button-press 1 plain", "click", find(picture, RED));
  });
});
