import { beforeAll, expect, onTestFinished, test } from "vitest";
import { button, expectAccessible, openPanel, reaches } from "../page/pages.ts";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { ask, dial, enter, GATEWAY, LOGIN, logIn, makeShareLink, openSocket, socketStatus } from "./clients.ts";
import { SMALL_SCREEN, XTERM } from "./page.ts";

const TOKEN = "0123456789abcdef-token";
let container;
let browser;
let owner;

beforeAll(async () => {
  const env = { ...LOGIN, ...SMALL_SCREEN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, APP_NAME: "Notes" };
  const more = { WEB_API: 1, WEB_API_TOKEN: TOKEN, WEB_TRUSTED_PROXIES: GATEWAY };
  [container, browser] = await Promise.all([
    readyContainer({ app: XTERM, env: { ...env, ...more } }),
    launchChromium(),
  ]);
  owner = (await logIn(container.url)).cookie;
});

/** A browser of its own. Resolves with what opens a tab in it. */
async function newBrowser(options, base = container.url) {
  const context = await browser.newContext({ viewport: { width: 640, height: 480 }, ...options });
  const errors = [];
  context.on("weberror", (error) => errors.push(error.error().message));
  onTestFinished(() => context.close().then(() => expect(errors).toEqual([])));
  return async (path = "", status) => {
    const page = await context.newPage();
    await page.goto(base + path);
    if (status) await reaches(page, status);
    return page;
  };
}

const setPassword = (name, input) => container.sh(["webauth-user", "add", name, "--password-stdin"], { input });
const says = (page, text, role = "status") => page.getByRole(role).filter({ hasText: text }).waitFor();

async function submit(page, name, password) {
  await page.locator("[name=username]").fill(name);
  await page.locator("[name=password]").fill(password);
  await page.keyboard.press("Enter");
}

async function logInAs(page, name = "ada", password = LOGIN.WEB_AUTHENTICATION_PASSWORD) {
  await submit(page, name, password);
  await reaches(page, "connected");
  return page;
}

async function logOut(page, label = "Log out") {
  await page.keyboard.press("Control+Alt+Shift+M");
  await page.evaluate((name) => document.querySelector(`[aria-label="${name}"]`).click(), label);
  await page.locator("[name=password]").waitFor();
}

async function revokeAll() {
  const headers = { cookie: owner };
  for (const { id } of JSON.parse((await ask(container.url, "/sharing/links", { headers })).text))
    await ask(container.url, `/sharing/links/${id}`, { method: "DELETE", headers });
}

test("logging out ends all that the browser holds, in every tab, and leaves the link to its other guests", async () => {
  const link = await makeShareLink(container.url, owner, "control");
  const other = await (await newBrowser())(link, "connected");
  let reconnections = 0;
  other.on("websocket", () => reconnections++);

  const open = await newBrowser();
  const [first, second] = [await open("login/"), await open("login/")];
  const asGuest = await open(link, "connected");
  const guestCookies = await asGuest.context().cookies();
  await logInAs(first);
  await logInAs(second);
  const checking = await open(link, "connected");
  // As if a tab had opened the link while the login was under way.
  const anotherVisit = (cookie) => ({ ...cookie, name: cookie.name.replace(/_\w{16}$/, `_${"0".repeat(16)}`) });
  await checking.context().addCookies(guestCookies.map(anotherVisit));
  await logOut(second);
  expect(await second.getByRole("alert").count()).toBe(0);

  await says(checking, "You were logged out in another tab");
  for (const page of [first, asGuest]) await reaches(page, "expired");
  await checking.reload();
  await says(checking, "You were logged out in another tab", "alert");
  expect((await checking.context().cookies()).filter(({ name }) => /^(auth|share)/.test(name))).toEqual([]);
  const cookie = guestCookies.map(({ name, value }) => `${name}=${value}`).join("; ");
  expect(await socketStatus(container.url, "/websockify", { cookie })).toBe(302);
  expect([await other.locator("[data-status=connected]").count(), reconnections]).toEqual([1, 0]);
  await open(link, "connected");
});

test("a guest's logout closes that browser's sockets alone", async () => {
  const link = await makeShareLink(container.url, owner, "control");
  const visit = async () => {
    const cookie = (await ask(container.url, `/${link}`)).setCookies[0].split(";")[0];
    return { cookie, ...(await openSocket(container.url, "/websockify", { cookie })) };
  };
  const [leaving, staying] = [await visit(), await visit()];
  await ask(container.url, "/logout", { headers: { cookie: leaving.cookie } });
  expect([await leaving.closed, await enter(staying.wire)]).toEqual([4401, "in"]);
  staying.socket.close();
});

test("a new password and a removal are named, over an open dialog and in a new tab, and to no stranger", async () => {
  await setPassword("bob", "first");
  const open = await newBrowser();
  const page = await logInAs(await open("?reconnect=0"), "bob", "first");
  await setPassword("bob", "second");
  await says(page, "Your password was changed.");
  await says(await open(), "Your password was changed.", "alert");
  await button(page, "Log in").click();
  await logInAs(page, "bob", "second");

  await openPanel(page, "Share");
  await button(page, "Make a link").click();
  const guest = await (await newBrowser({}, ""))(await page.getByLabel("The new link").inputValue(), "connected");
  await container.sh("webauth-user del bob");
  await says(page, "Your account was removed.");
  await button(page, "Log in").click({ trial: true });
  await expectAccessible(page, "ended-removed");
  await says(guest, "The account that made it was changed or removed.");
  await says(await open(), "Your account was removed.", "alert");
  const { text } = await ask(container.url, "/login/state", { headers: { cookie: `auth=${"A".repeat(43)}` } });
  expect(JSON.parse(text)).toEqual({ hasUsers: true });
});

test("a link's end reaches its guest, also after a reload, and takes it out of the Share dialog", async () => {
  await revokeAll();
  const page = await logInAs(await (await newBrowser())());
  await openPanel(page, "Share");
  await button(page, "Make a link").click();
  const address = await page.getByLabel("The new link").inputValue();
  const open = await newBrowser({}, "");
  const guest = await open(address, "connected");
  await revokeAll();
  await says(guest, "It was revoked.");
  await guest.reload();
  await says(guest, "This link has ended. It was revoked.", "alert");
  await expectAccessible(guest, "ended-link-login");
  await page.getByLabel("The new link").waitFor({ state: "detached" });
  expect(await button(page, "Revoke").count()).toBe(0);
  const dead = await open(`${address}&lang=de`);
  expect(await dead.locator("html[lang=de] main").innerText()).toMatch(/gilt nicht mehr.*widerrufen/s);

  const headers = { cookie: owner, "content-type": "application/json" };
  const body = JSON.stringify({ access: "view", seconds: 3 });
  const { path } = JSON.parse((await ask(container.url, "/sharing/links", { method: "POST", headers, body })).text);
  await says(await open(container.url + path), "It has expired.");
  await says(await open(container.url), "This link has ended. It has expired.", "alert");

  await page.context().setOffline(true);
  await button(page, "Make a link").click();
  await says(page, "The server did not answer.", "alert");
});

test("?lang= goes through the login, a logout and a link, and refusals come in that language", async () => {
  const open = await newBrowser({ extraHTTPHeaders: { "x-forwarded-for": "192.0.2.1" } });
  const page = await open("?lang=de&resize=scale");
  await button(page, "Anmelden").waitFor();
  expect(await page.title()).toBe("Anmeldung - Notes");
  await logInAs(page);
  expect(new URL(page.url()).search).toBe("?resize=scale&lang=de");
  await logOut(page, "Abmelden");
  await submit(page, "ada", "wrong");
  await says(page, "Benutzername oder Passwort ist falsch.", "alert");
  await Promise.all(
    Array.from({ length: 8 }, () => logIn(container.url, "ada", "guess", { "x-forwarded-for": "192.0.2.1" })),
  );
  await submit(page, "ada", "wrong");
  await says(page, "Zu viele fehlgeschlagene Anmeldungen. Warten Sie", "alert");

  const guest = await open(`${await makeShareLink(container.url, owner, "view")}&lang=ja`, "connected");
  expect(guest.url()).toBe(`${container.url}?lang=ja`);
  const headers = { cookie: owner, accept: "text/html", "accept-language": "fr-CH,de;q=0.8" };
  expect((await ask(container.url, "/nothing", { headers })).text).toContain("Cette page n’existe pas.");
  expect((await ask(container.url, "/login/", { headers })).text).toContain("nécessite JavaScript");
});

test("a browser that keeps no Secure cookie on localhost gets in, and HTTPS gets no other kind", async () => {
  const plainOf = ({ setCookies }) =>
    setCookies.flatMap((line) => (line.includes("; Secure") ? [] : (/^[^=]+=[^;]+/.exec(line) ?? []))).join("; ");
  const statusWith = async (cookie) => (await ask(container.url, "/webdata.json", { headers: { cookie } })).status;
  const cookie = plainOf(await logIn(container.url, undefined, undefined, { origin: container.url.slice(0, -1) }));
  expect(await statusWith(cookie)).toBe(200);
  await ask(container.url, "/logout", { headers: { cookie } });
  expect(await statusWith(cookie)).toBe(302);
  const behindProxy = { origin: "https://example.org", "sec-fetch-site": "same-origin" };
  expect(plainOf(await logIn(container.url, undefined, undefined, behindProxy))).toBe("");

  const headers = { accept: "text/html" };
  const tried = await ask(container.url, `/${await makeShareLink(container.url, owner, "view")}`, { headers });
  const follow = (more) => ask(container.url, `/${tried.headers.location}`, { headers: { ...headers, ...more } });
  expect([plainOf(tried), plainOf(await follow({ cookie: tried.setCookies[0].split(";")[0] }))]).toEqual(["", ""]);
  expect(await statusWith(plainOf(await follow()))).toBe(200);
});

test("the agent's pause and the reason for an end last through a restart", async () => {
  const call = async () => {
    const headers = { authorization: `Bearer ${TOKEN}`, "content-type": "application/json" };
    return (await ask(container.url, "/api/type", { method: "POST", headers, body: '{"text":"a"}' })).status;
  };
  const link = await makeShareLink(container.url, owner, "view");
  await revokeAll();
  const page = await logInAs(await (await newBrowser())());
  expect(await call()).toBeLessThan(300);
  await button(page, "Pause").click();
  await page.getByText("The agent is paused").waitFor();

  await container.stop();
  await (await container.start()).ready();
  expect(await call()).toBe(423);
  expect((await ask(container.url, `/${link}`)).text).toContain("It was revoked.");
  await page.goto(container.url);
  await button(page, "Resume").click();
  await expect.poll(call).toBeLessThan(300);
  await container.sh("svc restart web");
  expect(await call()).toBeLessThan(300);
});

/** A VNC client whose ClientInit asks for the screen alone. */
async function takeScreen(desktop, password) {
  const wire = dial(desktop.port(5900));
  onTestFinished(() => void wire.socket.destroy());
  const { write } = wire;
  let writes = 0;
  wire.write = (bytes) => write(++writes === (password ? 4 : 3) ? Buffer.of(0) : bytes);
  expect(await enter(wire, password)).toBe("in");
}

test("a page that is displaced says so and waits, and a new VNC password is named", async () => {
  const files = { "/config/.vncpass_clear": "first\n" };
  const desktop = await readyContainer({ app: XTERM, env: SMALL_SCREEN, files });
  const open = await newBrowser({}, desktop.url);
  const first = await open("?shared=0#password=first", "connected");
  const second = await open("?shared=0", "connected");
  await reaches(first, "displaced");
  await expectAccessible(first, "displaced");
  await button(first, "Reconnect").click();
  await reaches(second, "displaced");
  await reaches(first, "connected");
  await takeScreen(desktop, "first");
  await reaches(first, "displaced");
  await Promise.all([first.close(), second.close()]);

  const [leaving, staying] = [await open("", "connected"), await open("", "connected")];
  await logOut(leaving);
  await says(staying, "You were logged out in another tab", "alert");
  expect(await leaving.getByRole("alert").count()).toBe(0);
  await staying.getByLabel("VNC password").fill("first");
  await staying.keyboard.press("Enter");
  await reaches(staying, "connected");
  await desktop.sh("printf 12345678 >/config/.vncpass");
  await says(staying, "The VNC password was changed.", "alert");
  await says(await open(), "The VNC password was changed.", "alert");
  await expectAccessible(staying, "ended-vnc-password");
  await desktop.remove();
});

test("a VNC client on the X server's own port displaces a page in the same way", async () => {
  const desktop = await readyContainer({ app: XTERM, env: SMALL_SCREEN });
  const page = await (await newBrowser({}, desktop.url))("", "connected");
  await takeScreen(desktop);
  await reaches(page, "displaced");
  await desktop.remove();
});
