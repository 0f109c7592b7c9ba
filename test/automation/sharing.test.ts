import { keyEvent, pointerEvent, setEncodings } from "@baseimage-gui/rfb/client-messages";
import { beforeAll, expect, test } from "vitest";
import { ACCOUNT, ask, enter, LOGIN, logIn, openSocket, socketStatus } from "../access/clients.ts";
import { button, connect, expectAccessible, openPanel, PHONE, reaches, visit } from "../page/pages.ts";
import { screenColour } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";

const TOKEN = "0123456789abcdef-token";
let container;
let owner;

const makeLink = (wanted, headers = owner) =>
  ask(container.url, "/sharing/links", {
    method: "POST",
    headers: { ...headers, "content-type": "application/json" },
    body: JSON.stringify(wanted),
  });

/** Resolves with the link, and the headers of a guest who has followed it. */
async function invite(access, seconds = 600, maker = owner) {
  const link = JSON.parse((await makeLink({ access, seconds }, maker)).text);
  const { setCookies } = await ask(container.url, `/${link.path}`);
  return { ...link, headers: { cookie: setCookies[0].split(";")[0] } };
}

async function join(headers, path) {
  const viewer = await openSocket(container.url, path, headers);
  expect(await enter(viewer.wire)).toBe("in");
  return viewer;
}

const typing = (text) =>
  Buffer.concat(
    [...text].flatMap((key) => [true, false].map((down) => keyEvent(key === "\n" ? 0xff0d : key.charCodeAt(0), down))),
  );
const ONE_PIXEL = Buffer.of(3, 0, 0, 0, 0, 0, 0, 1, 0, 1);

beforeAll(async () => {
  container = await readyContainer({
    app: "exec xterm -bg '#204060' -e sh",
    env: {
      ...{ ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, VNC_PASSWORD: "secret", WEB_API: 1, WEB_API_TOKEN: TOKEN },
      ...{ WEB_TERMINAL: 1, WEB_FILE_MANAGER: 1, CONTAINER_DEBUG: 1, DISPLAY_WIDTH: 1000, DISPLAY_HEIGHT: 700 },
    },
  });
  owner = { cookie: (await logIn(container.url)).cookie };
  await container.until("xdotool getactivewindow");
});

test("with login on, the routes for programs take a session or the token, and the token opens nothing else", async () => {
  const bearer = { authorization: `Bearer ${TOKEN}` };
  for (const path of ["/metadata", "/metrics", "/api/windows"]) {
    const statuses = await Promise.all(
      [{}, owner, bearer].map(async (headers) => (await ask(container.url, path, { headers })).status),
    );
    expect(statuses, path).toEqual([401, 200, 200]);
  }
  expect((await ask(container.url, "/metrics", { headers: bearer })).text).toContain("baseimage_logins_total 1\n");
  expect((await ask(container.url, "/healthz")).status).toBe(200);
  expect(await socketStatus(container.url, "/ws-terminal", bearer)).toBe(302);
  expect((await makeLink({ access: "view", seconds: 60 }, bearer)).status).toBe(401);
});

test("a link with control reaches the page and the screen, and no other route", async () => {
  const { headers } = await invite("control");
  await container.waitForLog("All routes are registered.");
  const open =
    /^(\/|\/?\*|\/index\.html|\/webdata\.json|\/websockify|\/login.*|\/logout|\/healthz|\/share|\/site\.webmanifest)$/;
  const closed = [...container.log.matchAll(/Route: ([A-Z,]+) (\S+)/g)].filter(([, , path]) => !open.test(path));
  expect(closed.map(([, , path]) => path)).toEqual(
    expect.arrayContaining(["/ws-terminal", "/ws-filemanager", "/api/type", "/sharing/links", "/metrics"]),
  );
  for (const [, methods, pattern] of closed) {
    const path = pattern.replace(/:\w+|\*/g, "x");
    for (const method of methods.split(","))
      expect((await ask(container.url, path, { method, headers })).status, `${method} ${path}`).toBe(403);
    if (methods === "GET") expect(await socketStatus(container.url, path, headers), path).toBe(403);
  }
  const guest = await join(headers);
  guest.socket.send(typing("touch /tmp/by-guest\n"));
  await container.until("test -e /tmp/by-guest");
  guest.socket.close();
});

test("whatever a view-only guest sends, the server changes nothing and gives no clipboard", async () => {
  const host = await join(owner);
  await container.sh("xdotool mousemove 5 5");
  const guest = await openSocket(container.url, "/websockify", (await invite("view")).headers);
  const received = [];
  guest.socket.on("message", (bytes) => received.push(bytes));
  const { write } = guest.wire;
  let writes = 0;
  // The third write is ClientInit: this guest asks to have the screen alone.
  guest.wire.write = (bytes) => write(++writes === 3 ? Buffer.of(0) : bytes);
  await enter(guest.wire);

  const resize = Buffer.from("fb00014000f00100" + "0000000000000000014000f000000000", "hex");
  const cut = Buffer.concat([Buffer.of(6, 0, 0, 0, 0, 0, 0, 5), Buffer.from("guest")]);
  const requestClipboard = Buffer.from("06000000fffffffc02000001", "hex");
  const rawOnly = Buffer.of(2, 0, 0, 1, 0, 0, 0, 0);
  guest.socket.send(
    Buffer.concat([
      setEncodings([-308, -223]),
      typing("touch /tmp/by-viewer\n"),
      pointerEvent(1, 300, 300),
      resize,
      rawOnly,
    ]),
  );
  await container.sh("printf top-secret | xclip -selection clipboard >/dev/null 2>&1");
  await container.until("xclip -o -selection clipboard | grep top-secret");
  guest.socket.send(Buffer.concat([requestClipboard, cut, ONE_PIXEL]));
  await expect.poll(() => Buffer.concat(received).includes(Buffer.of(0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0))).toBe(true);

  host.socket.send(typing("touch /tmp/by-host\n"));
  await container.until("test -e /tmp/by-host");
  expect(
    await container.sh(
      "ls /tmp/by-viewer 2>/dev/null; xdotool getdisplaygeometry getmouselocation; xclip -o -selection clipboard",
    ),
  ).toMatch(/^1000 700\nx:5 y:5 .*\ntop-secret$/);
  const all = Buffer.concat(received);
  expect(["top-secret", btoa("top-secret"), '"copied"'].filter((text) => all.includes(text))).toEqual([]);
  // A message of the extended clipboard whose flags say "provide".
  expect(all.toString("hex")).not.toMatch(/03000000ffff....10000001/);

  guest.socket.send(Buffer.of(99));
  expect(await guest.closed).toBe(1008);
  host.socket.close();
});

test("a link ends with its time, and with its maker's account", async () => {
  await container.sh("webauth-user add bob --password-stdin", { input: "bob's password" });
  const bob = { cookie: (await logIn(container.url, "bob", "bob's password")).cookie };
  const byBob = await join((await invite("view", 600, bob)).headers);
  await container.sh("webauth-user del bob");
  expect(await byBob.closed).toBe(4401);

  const brief = await invite("view", 8);
  expect(await (await join(brief.headers)).closed).toBe(4401);
  expect(await ask(container.url, `/${brief.path}`)).toMatchObject({
    status: 403,
    text: expect.stringContaining("This link has ended. It has expired."),
  });
  for (const wanted of [{ access: "all", seconds: 60 }, { access: "view", seconds: 1e9 }, { access: "view" }])
    expect((await makeLink(wanted)).status).toBe(400);
});

test("links outlast a restart, and are stored and logged without their tokens", async () => {
  const { path, headers } = await invite("view");
  await container.sh("svc restart web");
  expect((await ask(container.url, "/webdata.json", { headers })).text).toContain('"guest":"view"');
  const stored = await container.sh("cat /config/webauth-sessions-of-guests.json /config/log/nginx/*");
  expect(stored).toContain('{"version":1');
  expect(stored + container.log).not.toContain(path.split("=")[1]);
  for (const { id } of JSON.parse((await ask(container.url, "/sharing/links", { headers: owner })).text)) {
    expect((await ask(container.url, `/sharing/links/${id}`, { method: "DELETE", headers: owner })).status).toBe(204);
  }
});

test("from the panel, a link is made, its guest is seen, and revoking it sends the guest away", async () => {
  const cookies = owner.cookie
    .split("; ")
    .map((pair) => ({ name: pair.split("=")[0], value: pair.split("=")[1], url: container.url }));
  const page = await connect(container.url, { prepare: (blank) => blank.context().addCookies(cookies) });
  await openPanel(page, "Share");
  await button(page, "Make a link").click();
  const address = await page.getByLabel("The new link").inputValue();
  await expectAccessible(page, "share-dialog");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await button(page, "Copy the link").click();
  await page.getByText("The link is copied.").waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(address);
  await button(page, "Close").click();

  const guest = await visit(address, PHONE);
  await reaches(guest, "connected");
  expect(guest.url()).toBe(container.url);
  await expect.poll(() => screenColour(guest)).toBe("32,64,96");
  expect(await guest.evaluate(() => JSON.stringify(localStorage))).not.toContain("view_only");

  await openPanel(page);
  await expect
    .poll(() => page.getByRole("list", { name: "Connected" }).innerText())
    .toMatch(new RegExp(`${ACCOUNT.WEB_AUTHENTICATION_USERNAME}.*Guest, view only`, "s"));
  await expectAccessible(page, "share-panel");
  await button(page, "Share").click();
  await button(page, "Revoke").click();
  await guest.getByText("This link has ended").waitFor();
  await expectAccessible(guest, "share-ended");
  await page.setViewportSize(PHONE.viewport);
  await button(page, "Make a link").click();
  await page.getByLabel("The new link").waitFor();
  await expectAccessible(page, "share-phone");
});
