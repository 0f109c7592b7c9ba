import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { keyEvent, setEncodings } from "@baseimage-gui/rfb/client-messages";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createWebSocketStream, WebSocket } from "ws";
import { ask, dial, enter, LOGIN, logIn } from "../access/clients.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { openEditor } from "../page/editors.ts";
import { button, connect, expectAccessible, openPanel } from "../page/pages.ts";
import { clipboardOf } from "../page/samples.ts";
import { readyContainer, runContainer, script } from "../support/container.ts";
import { buildWithPackages, repository } from "../support/images.ts";
import { startViewer, startXvfb } from "../support/vnc-viewer.ts";
import { joinAsPage } from "../viewer/page-client.ts";

const TOKEN = "0123456789abcdef-token";
const SCREEN = { DISPLAY_WIDTH: 640, DISPLAY_HEIGHT: 480 };
/** Shows that keys have arrived, and with them whatever a viewer sent before. */
const TYPEWRITER = "exec xterm -e sh -c 'stty -icanon; cat >/tmp/typed'";
const OPEN_UP = "-AcceptCutText=1 SendCutText=on -sendprimary -SetPrimary -AllowOverride SendCutText,AcceptCutText";

let image;
beforeAll(async () => {
  image = await buildWithPackages("procps tigervnc-common xclip xdotool xterm", `${repository}:clipboard-rule`);
});

/** The clipboard of the viewer's own screen. */
const clipboardAt = (env) => ({
  read: (selection) =>
    new Promise((resolve) => execFile("xclip", ["-o", "-selection", selection], { env }, (_, text) => resolve(text))),
  write(text) {
    const owner = spawn("xclip", ["-selection", "clipboard"], { env, stdio: ["pipe", "ignore", "ignore"] });
    owner.stdin.end(text);
    return once(owner, "exit");
  },
});

/** A port on this machine that leads to /websockify, for a viewer that knows no WebSockets. */
async function bridgeTo(url) {
  const server = createServer((socket) => {
    const stream = createWebSocketStream(new WebSocket(`${url.replace("http", "ws")}websockify`, "binary"));
    for (const end of [socket, stream]) end.on("error", () => {});
    socket.pipe(stream).pipe(socket);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return server.address().port;
}

/** Copies on each side of TigerVNC's viewer, and checks in which ways that crosses. */
async function tryViewer(container, port, expected) {
  const env = await startXvfb();
  const [local, remote] = [clipboardAt(env), clipboardOf(container)];
  const viewer = startViewer(env, port);
  onTestFinished(() => void viewer.child.kill("SIGKILL"));
  await expect.poll(() => viewer.xdotool("search", "--onlyvisible", "--name", "TigerVNC")).toMatch(/\d/);
  const window = await viewer.xdotool("search", "--onlyvisible", "--name", "TigerVNC");
  await viewer.xdotool("windowfocus", "--sync", window, "mousemove", "--window", window, "200", "200");
  const roundTrip = async (key) => {
    await viewer.xdotool("key", key);
    await container.until(`tail -c1 /tmp/typed | grep ${key}`);
  };
  await roundTrip("a");

  await remote.write(`inside ${port}`);
  await container.sh("xclip >/dev/null 2>&1", { input: `inside ${port}` });
  await roundTrip("b");
  await roundTrip("c");
  const hasLeft = async () => [await local.read("clipboard"), await local.read("primary")].includes(`inside ${port}`);
  await expect.poll(hasLeft).toBe(expected.out);

  await local.write(`outside ${port}`);
  await roundTrip("d");
  await roundTrip("e");
  const now = expected.in ? `outside ${port}` : `inside ${port}`;
  await expect.poll(async () => String(await remote.read())).toBe(now);
  expect(await container.sh("timeout 20 xclip -o")).toBe(now);
  viewer.child.kill("SIGKILL");
}

const TINY_PNG = Buffer.from("89504e470d0a1a0a", "hex");
const CONTENTS = [
  ["text/plain", "UTF8_STRING", Buffer.from("Grüße")],
  ["image/png", "image/png", TINY_PNG],
];

/** `read` and `write` resolve with the server's refusal, if there is one. */
async function tryDoor(container, allowed, { read, write }) {
  const remote = clipboardOf(container);
  const refusal = expect.stringMatching(/^forbidden$|because CLIPBOARD_DIRECTION is/);
  for (const [contentType, target, content] of CONTENTS) {
    const [inside, outside] = ["inside", "outside"].map((side) => Buffer.concat([content, Buffer.from(side)]));
    await remote.write(inside, target);
    const { error, bytes } = await read();
    expect([error, bytes.includes("inside")]).toEqual(allowed.out ? [undefined, true] : [refusal, false]);
    expect((await write(contentType, outside)).error).toEqual(allowed.in ? undefined : refusal);
    expect(await remote.read(target)).toEqual(allowed.in ? outside : inside);
  }
}

/** Asks as the page does, whatever the page itself would hold back. */
async function tryChannel(container, allowed, headers) {
  const page = await joinAsPage(container.url, { headers });
  await tryDoor(container, allowed, {
    read: () => page.ask({ type: "readClipboard" }),
    write: (contentType, content) => page.ask({ type: "writeClipboard", contentType }, content),
  });
}

describe.each([
  // With an application that can sleep, the web server has the VNC port.
  { rule: "in", allowed: { in: true, out: false }, path: "direct", env: { XVNC_SERVER_CUSTOM_PARAMS: OPEN_UP } },
  { rule: "out", allowed: { in: false, out: true }, path: "relayed", env: { APP_IDLE_STOP: 3600 } },
  {
    rule: "none",
    allowed: { in: false, out: false },
    path: "direct",
    files: {
      "/etc/services.d/xvnc/run": script('exec Xvnc -SendCutText "$@"'),
      "/etc/services.d/xvnc/params": `-geometry\n640x480\n${OPEN_UP.replaceAll(" ", "\n")}\n`,
      "/etc/services.d/web/environment_extra": "CLIPBOARD_DIRECTION=both\n",
    },
  },
])("CLIPBOARD_DIRECTION=$rule", ({ rule, allowed, path, env, files }) => {
  let container;
  beforeAll(async () => {
    const settings = { ...SCREEN, CLIPBOARD_DIRECTION: rule, WEB_API: 1, WEB_API_TOKEN: TOKEN, ...env };
    container = await readyContainer({ image, app: TYPEWRITER, env: settings, files });
    await container.until("xdotool getactivewindow");
  });
  afterAll(() => container.remove());

  test("vncconfig cannot open a closed way", async () => {
    for (const [name, isOpen] of Object.entries({ AcceptCutText: allowed.in, SendCutText: allowed.out })) {
      await container.exec(`tigervncconfig -set AllowOverride=${name}; tigervncconfig -set ${name}=1`, { user: "app" });
      expect(await container.sh(`tigervncconfig -get ${name}`)).toMatch(isOpen ? /^(1|on)$/ : /^(0|off)$/);
    }
  });

  test(`it binds a real VNC viewer, ${path} and through websockify`, async () => {
    await tryViewer(container, container.port(5900), allowed);
    await tryViewer(container, await bridgeTo(container.url), allowed);
  });

  test("it binds an older VNC client, and one that asks without having been offered anything", async () => {
    const remote = clipboardOf(container);
    const [older, asking] = [dial(container.port(5900)), dial(container.port(5900))];
    const received = new Map([older, asking].map((wire) => [wire, ""]));
    for (const wire of received.keys()) {
      onTestFinished(() => void wire.socket.destroy());
      expect(await enter(wire)).toBe("in");
      wire.socket.on("data", (bytes) => received.set(wire, received.get(wire) + bytes.toString("hex")));
    }
    const press = async (wire, key) => {
      wire.write(Buffer.concat([true, false].map((isDown) => keyEvent(key.charCodeAt(0), isDown))));
      await container.until(`tail -c1 /tmp/typed | grep ${key}`);
    };
    asking.write(setEncodings([]));
    await press(asking, "w");
    await remote.write("secret");
    await press(older, "x");
    const [requestText, providedText] = ["06000000fffffffc02000001", /03000000f{6}..10000001/];
    asking.write(Buffer.from(requestText, "hex"));
    await press(asking, "y");
    await expect.poll(() => received.get(older).includes(Buffer.from("secret").toString("hex"))).toBe(allowed.out);
    await expect.poll(() => providedText.test(received.get(asking))).toBe(allowed.out);

    older.write(Buffer.concat([Buffer.from("0600000000000005", "hex"), Buffer.from("older")]));
    await press(older, "z");
    expect(String(await remote.read())).toBe(allowed.in ? "older" : "secret");
  });

  test("it binds the page's requests and the API, for text and pictures", async () => {
    await tryChannel(container, allowed);
    const call = async (options, headers) => {
      const { status, text } = await ask(container.url, "/api/clipboard", {
        ...options,
        headers: { authorization: `Bearer ${TOKEN}`, ...headers },
      });
      expect([200, 204, 403]).toContain(status);
      return { error: status === 403 ? text : undefined, bytes: text };
    };
    await tryDoor(container, allowed, {
      read: call,
      write: (type, body) => call({ method: "PUT", body }, { "content-type": type }),
    });
  });

  test("the page offers what is allowed, and says what is not", async () => {
    const remote = clipboardOf(container);
    await remote.write("inside");
    const page = await connect(container.url, { permissions: ["clipboard-read", "clipboard-write"] });
    await page.mouse.click(300, 300);
    await page.evaluate(() => navigator.clipboard.writeText("outside"));
    await page.keyboard.press("Control+v");
    await page.keyboard.press("f");
    await container.until("tail -c1 /tmp/typed | grep f");
    expect(String(await remote.read())).toBe(allowed.in ? "outside" : "inside");
    if (!allowed.in) await page.locator(".toast", { hasText: "The server forbids" }).getByRole("button").click();

    // What the application has just copied is what the next paste gets, whether or not it may leave.
    await page.keyboard.press("g");
    await remote.write("copied");
    await expect.poll(() => page.evaluate("navigator.clipboard.readText()")).toBe(allowed.out ? "copied" : "outside");
    await page.keyboard.press("Control+v");
    await page.keyboard.press("h");
    await container.until("tail -c1 /tmp/typed | grep h");
    expect(String(await remote.read())).toBe("copied");

    await openPanel(page, "Clipboard");
    await page.getByText("The server forbids").waitFor();
    const box = page.getByRole("textbox", { name: "Clipboard", exact: true });
    expect(await button(page, "Copy").count()).toBe(Number(allowed.out));
    if (rule === "none") expect(await box.count()).toBe(0);
    else await expect.poll(() => box.inputValue()).toBe(allowed.out ? "copied" : "");
    if (allowed.out) expect(await box.isEditable()).toBe(false);
    if (allowed.in) {
      await box.fill("by hand");
      await expect.poll(async () => String(await remote.read())).toBe("by hand");
    }
    expect(await page.locator(".toast").allInnerTexts()).toEqual([]);
    await expectAccessible(page, `clipboard-${rule}`);
  });
});

test.each([
  { rule: "in", pasted: "typedoutside", local: "outside" },
  { rule: "out", pasted: "typedinside", local: "typedinside" },
])("in Firefox with an editor, $rule lets the keys work one way, and inside", async ({ rule, pasted, local }) => {
  const container = await readyContainer({ env: { CLIPBOARD_DIRECTION: rule, APP_NAME: "Ruled", WEB_PANEL: 0 } });
  await clipboardOf(container).write("inside");
  const firefox = await startDesktopBrowser("Firefox", `${container.url}?resize=remote`, "Ruled");
  onTestFinished(firefox.close);
  await container.until("xdotool getdisplaygeometry | grep -E '^(10..|1100) '");
  await firefox.xdotool("mousemove", "600", "500", "click", "1");
  const editor = await openEditor(container, "GTK", firefox.press);
  await firefox.copy("outside");
  await firefox.xdotool("key", ..."typed", "ctrl+v");
  await editor.expectText(pasted);
  await firefox.xdotool("key", "ctrl+a", "ctrl+c", "End");
  await expect.poll(async () => String(await clipboardOf(container).read())).toBe(pasted);
  await firefox.press("ctrl+v");
  await editor.expectText(pasted + pasted);
  await expect.poll(async () => String(await firefox.pasted())).toBe(local);
});

test("it binds a guest with a control link, locked down, and from a secret", async () => {
  const container = await readyContainer({
    image,
    user: "4321:4321",
    env: { ...SCREEN, ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 },
    files: { "/run/secrets/CONT_ENV_CLIPBOARD_DIRECTION": "None\n" },
    host: { ReadonlyRootfs: true, CapDrop: ["ALL"], Tmpfs: { "/tmp": "noexec", "/config": "uid=4321,gid=4321" } },
  });
  const headers = { cookie: (await logIn(container.url)).cookie, "content-type": "application/json" };
  const body = JSON.stringify({ access: "control", seconds: 600 });
  const link = JSON.parse((await ask(container.url, "/sharing/links", { method: "POST", headers, body })).text);
  const guest = { cookie: (await ask(container.url, `/${link.path}`)).setCookies[0].split(";")[0] };
  await tryChannel(container, { in: false, out: false }, guest);
  const data = JSON.parse((await ask(container.url, "/webdata.json", { headers: guest })).text);
  expect(data).toMatchObject({ clipboardIn: false, clipboardOut: false });
});

const OWN_XVNC = "exec Xvnc :0 -xkbdir /opt/base/share/X11/xkb -SecurityTypes=None";

test.each([
  ["it must be both or in or out or none", { CLIPBOARD_DIRECTION: "off" }],
  ["its AcceptCutText is on", {}, { "/etc/services.d/xvnc/run": script(OWN_XVNC) }],
  [
    "its AllowOverride lets programs open the clipboard again",
    {},
    { "/etc/services.d/xvnc/run": script('exec Xvnc "$@" -AllowOverride=SendCutText') },
  ],
  ["the service xvnc, which binds VNC clients, does not run", {}, { "/etc/services.d/xvnc/disabled": "" }],
  ["web/run replaces the web server", {}, { "/etc/services.d/web/run": script("exec sleep infinity") }],
])("a rule that cannot be kept stops the container: %s", async (reason, env, files) => {
  const app = "echo The application runs.";
  const { code, log } = await runContainer({ image, app, env: { CLIPBOARD_DIRECTION: "none", ...env }, files });
  expect(log).toContain(reason);
  expect(log).not.toContain("The application runs.");
  expect(code).toBe(1);
});
