import { PNG } from "pngjs";
import { beforeAll, describe, expect, test } from "vitest";
import { ask, dial, enter, openSocket } from "../access/clients.ts";
import { connectAgent } from "../local/agents.ts";
import { readyContainer, runContainer } from "../support/container.ts";

const TOKEN = "0123456789abcdef-token";
let container;

function call(method, path, body, headers = {}) {
  const isJson = body !== undefined && !headers["content-type"];
  return fetch(container.url + path, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: { authorization: `Bearer ${TOKEN}`, ...(isJson && { "content-type": "application/json" }), ...headers },
  });
}
const get = async (path) => (await call("GET", path)).json();
async function post(path, body) {
  const response = await call("POST", `api/${path}`, body);
  expect(response.status, await response.text()).toBe(204);
}
const metrics = async () => (await fetch(`${container.url}metrics`)).text();
const windowTitled = (pattern) => expect.objectContaining({ title: expect.stringMatching(pattern), isActive: true });

describe("with a token and a VNC password, but no login", () => {
  beforeAll(async () => {
    container = await readyContainer({
      app: "exec mousepad /config/note.txt",
      files: { "/config/note.txt": "", "/etc/openbox/main-window-selection.xml": "<Type>normal</Type>" },
      env: {
        WEB_API: 1,
        WEB_API_TOKEN: TOKEN,
        VNC_PASSWORD: "secret",
        APP_NAME: "Notes",
        APP_VERSION: "2.0",
        LANG: "C.UTF-8",
        DISPLAY_WIDTH: 801,
        DISPLAY_HEIGHT: 600,
      },
    });
    await container.sh("xdotool search --sync --onlyvisible --name note.txt");
  });

  test("windows are listed with their class and place", async () => {
    await expect
      .poll(() => get("api/windows"))
      .toEqual([
        expect.objectContaining({
          title: expect.stringContaining("note.txt"),
          class: "Mousepad",
          x: 0,
          y: 0,
          width: 801,
          height: 600,
          isMain: true,
          isActive: true,
        }),
      ]);
  });

  test("any Unicode is typed, and keys are pressed", async () => {
    const text = `Hello, "Wörld" ~€!\n\t😀 ${String.fromCodePoint(...Array.from({ length: 150 }, (_, index) => 0x4e00 + index))}`;
    await post("type", { text: `${text}x` });
    await post("key", { key: "Backspace" });
    await post("key", { key: "Ctrl+S" });
    await expect.poll(() => container.sh("cat /config/note.txt")).toBe(text);
  });

  test("the clipboard crosses both ways, as text and as a picture", async () => {
    await post("key", { key: "ctrl+a" });
    await post("key", { key: "ctrl+c" });
    await expect.poll(async () => (await get("api/clipboard")).text).toMatch(/^Hello, "Wörld"/);
    await call("PUT", "api/clipboard", { text: "pasted 漢" });
    await post("key", { key: "ctrl+v" });
    await expect.poll(() => get("api/windows")).toEqual([windowTitled(/^\*/)]);
    await post("key", { key: "ctrl+s" });
    await expect.poll(() => container.sh("cat /config/note.txt")).toBe("pasted 漢");

    await call("PUT", "api/clipboard", "plain", { "content-type": "text/plain" });
    expect(await container.sh("xclip -o -selection clipboard")).toBe("plain");
    const picture = PNG.sync.write(new PNG({ width: 3, height: 3, fill: true }));
    await call("PUT", "api/clipboard", picture, { "content-type": "image/png" });
    expect(Buffer.from(await (await call("GET", "api/clipboard")).arrayBuffer())).toEqual(picture);
  });

  test("the pointer moves, clicks, drags and scrolls, and a screenshot shows the result", async () => {
    await container.sh("xterm -T colour -bg '#204060' >/dev/null 2>&1 &");
    await expect.poll(() => get("api/windows")).toContainEqual(windowTitled(/colour/));
    const corner = async () => {
      const png = PNG.sync.read(Buffer.from(await (await call("GET", "api/screenshot")).arrayBuffer()));
      return [png.width, png.height, ...png.data.subarray((550 * 801 + 750) * 4).subarray(0, 3)];
    };
    await expect.poll(corner).toEqual([801, 600, 0x20, 0x40, 0x60]);

    await container.sh("stdbuf -oL xev -event button >/tmp/events 2>&1 &");
    await expect.poll(() => get("api/windows")).toContainEqual(windowTitled(/Event Tester/));
    const pointAround = async () => {
      await post("pointer", { x: 300, y: 301, button: "right" });
      await post("pointer", { x: 310, y: 311, action: "down" });
      await post("pointer", { x: 320, y: 321, action: "up" });
      await post("pointer", { x: 330, y: 331, scroll: "down", steps: 2 });
      await post("pointer", { x: 340, y: 341 });
    };
    // A window manager that is slow to let a click through must not change where it lands.
    await container.sh("pkill -STOP openbox");
    await Promise.all([pointAround(), container.sh("pkill -CONT openbox")]);
    const events = async () =>
      [...(await container.sh("cat /tmp/events")).matchAll(/Button(P|R).*?root:\((.*?)\).*?button (\d)/gs)].map(
        (match) => match.slice(1).join(" "),
      );
    await expect
      .poll(events)
      .toEqual([
        "P 300,301 3",
        "R 300,301 3",
        "P 310,311 1",
        "R 320,321 1",
        ...Array(2).fill(["P 330,331 5", "R 330,331 5"]).flat(),
      ]);
    expect(await container.sh("xdotool getmouselocation")).toMatch(/^x:340 y:341/);
  });

  test.each([
    ["type", {}, "required property 'text'"],
    ["type", { text: "x".repeat(10_001) }, "10000 characters"],
    ["type", { text: "a\u0007" }, "which no key types"],
    ["key", { key: "ctrl+nothing" }, "names no key"],
    ["pointer", { x: 801, y: 0 }, "Stay within 801×600"],
    ["pointer", { x: 1, y: 1, button: "fourth" }, "allowed values"],
  ])("%s refuses what makes no sense: %$", async (path, body, message) => {
    const response = await call("POST", `api/${path}`, body);
    expect([response.status, (await response.json()).message]).toEqual([400, expect.stringContaining(message)]);
  });

  test("the OpenAPI document has every route, and each of them needs the token", async () => {
    const { paths } = await get("api/openapi.json");
    const routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
    );
    expect(routes.sort()).toEqual([
      "GET /api/clipboard",
      "GET /api/screenshot",
      "GET /api/windows",
      "POST /api/click",
      "POST /api/drag",
      "POST /api/key",
      "POST /api/move",
      "POST /api/pointer",
      "POST /api/scroll",
      "POST /api/type",
      "POST /api/wait",
      "POST /api/windows/close",
      "POST /api/windows/focus",
      "PUT /api/clipboard",
    ]);
    expect(paths["/api/type"].post.requestBody.content["application/json"].schema.required).toEqual(["text"]);
    for (const [method, path] of [...routes, "POST /mcp", "GET /%61pi/windows", "GET /api/openapi.json"].map((route) =>
      route.split(" "),
    )) {
      expect((await ask(container.url, path, { method })).status, path).toBe(401);
    }
    expect((await call("POST", "api/key", { key: "a" }, { origin: "https://other.example" })).status).toBe(403);
  });

  test("an MCP client gets a scaled screenshot", async () => {
    const { picture, view } = await (await connectAgent(container.url)).use("screenshot", { maxSize: 100 });
    expect([picture.width, view]).toEqual([100, expect.stringContaining("+0+0:100x")]);
  });

  test("the token is in no service's environment, and in no log", async () => {
    expect(
      await container.sh("cat /proc/[0-9]*/environ /proc/[0-9]*/cmdline /config/log/nginx/* 2>/dev/null; true", {
        user: "app",
        env: { WEB_API_TOKEN: "" },
      }),
    ).not.toContain(TOKEN);
    expect(container.log).not.toContain(TOKEN);
  });

  test("/metadata describes the image", async () => {
    expect(await (await fetch(`${container.url}metadata`)).json()).toEqual({
      applicationName: "Notes",
      applicationVersion: "2.0",
      imageVersion: null,
      baseImageVersion: expect.stringMatching(/^\d+\.\d+\.\d+/),
      distribution: "debian-13",
      architecture: expect.stringMatching(/^(amd|arm)64$/),
      uptimeSeconds: expect.toSatisfy((seconds) => seconds >= 0 && seconds < 600),
    });
  });

  test("/metrics counts viewers, bytes, failures and restarts", async () => {
    const [web, vnc] = [await openSocket(container.url), dial(container.port(5900))];
    expect([await enter(web.wire, "secret"), await enter(vnc, "secret")]).toEqual(["in", "in"]);
    await enter(dial(container.port(5900)), "wrong");
    await container.sh("svc restart fastcompmgr");
    await expect.poll(metrics).toContain('baseimage_service_restarts_total{service="fastcompmgr"} 1\n');
    const text = await metrics();
    for (const line of ["up 1", 'viewers{kind="web"} 1', 'viewers{kind="vnc"} 1', 'login_failures_total{kind="vnc"} 1'])
      expect(text).toContain(`\nbaseimage_${line}\n`);
    expect(text).toMatch(/^baseimage_relayed_bytes_total\{direction="to_viewers"\} [1-9]/m);
    web.socket.close();
    vnc.socket.destroy();
    await expect.poll(metrics).toMatch(/kind="web"\} 0\nbaseimage_viewers\{kind="vnc"\} 0/);
  });

  test("wrong tokens are limited", async () => {
    const statuses = [];
    while (statuses.at(-1) !== 429 && statuses.length < 50)
      statuses.push((await call("GET", "api/windows", undefined, { authorization: "Bearer guess" })).status);
    expect([statuses[0], statuses.at(-1)]).toEqual([401, 429]);
    await container.waitForLog("Authentication failure from");
  });

  test("/healthz follows the application, and tells nothing else", async () => {
    const health = async () =>
      Object.values((({ status, text }) => ({ status, text }))(await ask(container.url, "/healthz")));
    expect(await health()).toEqual([200, "ok\n"]);
    await container.sh("svc stop app");
    await expect.poll(health).toEqual([503, "unavailable\n"]);
  });
});

test("with neither login nor token, the API refuses to start", async () => {
  const { code, log } = await runContainer({ env: { WEB_API: 1 } });
  expect(log).toContain("ERROR: WEB_API is on, but there is neither a login nor a token.");
  expect(code).toBe(1);
});

test("by default there is no API, and viewers on the X server's own port are counted", async () => {
  container = await readyContainer();
  expect((await call("GET", "api/windows")).status).toBe(404);
  const viewer = dial(container.port(5900));
  await enter(viewer);
  expect(await metrics()).toContain('baseimage_viewers{kind="vnc"} 1\n');
  viewer.socket.destroy();
});
