import { on } from "node:events";
import { Encoding, setEncodings } from "@baseimage-gui/rfb/client-messages";
import { beforeAll, expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { ask, enter, LOGIN, logIn, openSocket, socketStatus } from "./clients.ts";
import { expectDesktop, fillLogin, inNewPage, SMALL_SCREEN, XTERM } from "./page.ts";
import { PROXY_PORTS, RESOLVER, startBehindProxies } from "./proxies.ts";

const TRUSTING = { ...SMALL_SCREEN, WEB_TRUSTED_PROXIES: "127.0.0.1" };
const server = (name, body) => `server { listen ${PROXY_PORTS.nginx} ssl; server_name ${name}; ${body} }\n`;
const MORE_NGINX = [
  // As the original image's users have it: neither the browser's Host nor any X-Forwarded header.
  server(
    "old.example.com",
    `proxy_set_header X-Old 1;
    location /myapp/ { proxy_pass https://127.0.0.1:5803/; }
    location /myapp/websockify {
      proxy_pass https://127.0.0.1:5803/websockify/;
      proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade;
    }`,
  ),
  server("silent.example.com", "proxy_set_header Host $http_host; location / { proxy_pass http://127.0.0.1:5803; }"),
  server("untrusted.example.com", "location / { proxy_pass http://127.0.0.1:5803; }"),
  server(
    "*.example.org",
    `default_type text/html; return 200 '<iframe width="600" height="440" src="$arg_src"></iframe>';`,
  ),
  // The stand-in for a sign-on service.
  `server { listen 127.0.0.1:4180; default_type text/plain;
    location = /oauth2/auth { if ($cookie_sso = "") { return 401; } add_header X-Auth-Request-User $cookie_sso always; return 202; }
    location = /oauth2/sign_in { return 200 "Sign in"; }
  }`,
].join("");

let browser;
let site;
let signOn;
let idle;

async function enterAt(page, address) {
  await page.goto(address);
  await fillLogin(page);
  await expectDesktop(page);
}

/** Two viewers that say nothing, of which one does not even answer pings. They idle while the other tests run. */
async function startIdling() {
  const url = site.address("nginx", "127.0.0.1");
  const { cookie } = await logIn(url);
  const open = (autoPong) => openSocket(url, "/websockify", { cookie }, { autoPong });
  const [quiet, dead] = [await open(true), await open(false)];
  const pings = on(quiet.socket, "ping", { close: ["close"] });
  for (const { wire } of [quiet, dead]) {
    expect(await enter(wire)).toBe("in");
    // The other tests' browsers resize the screen, and the X server drops a viewer that cannot follow.
    wire.write(setEncodings([Encoding.desktopSize]));
  }
  return { quiet, dead, pings };
}

beforeAll(async () => {
  site = await startBehindProxies({ app: XTERM, env: { ...TRUSTING, ...LOGIN } }, MORE_NGINX);
  idle = await startIdling();
  const beside = (port, env) => site.beside(port, { app: XTERM, env });
  [browser, signOn] = await Promise.all([
    launchChromium({ args: RESOLVER }),
    beside(5802, { ...TRUSTING, WEB_AUTHENTICATION_PROXY_HEADER: "Remote-User", VNC_PASSWORD: "unasked" }),
    beside(5801, {
      ...TRUSTING,
      ...LOGIN,
      WEB_BASE_PATH: "/app",
      WEB_FRAME_ANCESTORS: "https://dashboard.example.org:*",
    }),
    beside(5803, { ...SMALL_SCREEN, ...LOGIN, SECURE_CONNECTION: 1 }),
  ]);
});

test.for(Object.keys(PROXY_PORTS))("%s: login and desktop work in all three layouts, side by side", (proxy) =>
  inNewPage(browser, async (page) => {
    const [stripped, leftOn] = ["/desktop/", "/app/"].map((path) => site.address(proxy, "example.com", path));
    await enterAt(page, site.address(proxy, "desktop.example.com"));
    await enterAt(page, `${stripped}?resize=scale#quality=5`);
    expect(page.url()).toBe(`${stripped}?resize=scale#quality=5`);
    await enterAt(page, leftOn.slice(0, -1));
    expect(page.url()).toBe(leftOn);

    // Neither the second container's login nor its logout touches the first one's session.
    await page.goto(`${leftOn}logout`);
    expect(page.url()).toBe(`${leftOn}login/`);
    await page.goto(stripped.slice(0, -1));
    await expectDesktop(page);
  }),
);

test("two containers on two ports of one host keep their sessions apart", () =>
  inNewPage(browser, async (page) => {
    const addresses = [
      site.address("nginx", "example.com", "/desktop/"),
      site.address("haproxy", "example.com", "/app/"),
    ];
    for (const address of addresses) await enterAt(page, address);
    for (const address of addresses) expect((await page.goto(address)).url()).toBe(address);
  }));

test("a proxy that rewrites Host and says nothing works too", () =>
  inNewPage(browser, async (page) => {
    await page.goto(site.address("nginx", "old.example.com", "/myapp/"));
    await fillLogin(page, "wrong");
    await page.getByText("Incorrect username or password.").waitFor();
    await fillLogin(page);
    await expectDesktop(page);
  }));

test("a set-up that cannot work gets a page that says why", () =>
  inNewPage(browser, async (page) => {
    for (const host of ["silent.example.com", "untrusted.example.com"]) {
      await page.goto(site.address("nginx", host));
      expect(await page.textContent("main")).toMatch(
        /expects HTTPS.*add its address, 127.0.0.1, to WEB_TRUSTED_PROXIES/,
      );
    }
    await page.setExtraHTTPHeaders({ "x-forwarded-proto": "https" });
    await page.goto(site.container.url);
    expect(await page.textContent("h1")).toBe("Login needs an encrypted connection.");
    expect((await logIn(site.container.url)).status).toBe(403);
  }));

test("the client that a proxy reports is the one that it saw", async () => {
  for (const proxy of Object.keys(PROXY_PORTS)) {
    const headers = { host: "desktop.example.com", "x-forwarded-for": "192.0.2.1" };
    await ask(site.address(proxy, "127.0.0.1"), `/via-${proxy}`, { headers });
    expect(await site.container.until(`grep via-${proxy} /config/log/nginx/access.log`)).not.toMatch(/^(127|192\.0)\./);
  }
});

test("single sign-on takes the name from the proxy, and from no one else", () =>
  inNewPage(browser, async (page) => {
    const address = site.address("nginx", "sso.example.com");
    await page.setExtraHTTPHeaders({ "remote-user": "forged" });
    expect(await (await page.goto(address)).text()).toBe("Sign in");
    await page.context().addCookies([{ name: "sso", value: "grace", url: address }]);
    await page.goto(address);
    await expectDesktop(page);
    await signOn.until("grep -E ' grace .*/websockify HTTP/1.1. 101' /config/log/nginx/access.log");

    const status = async (source, ...names) => {
      const input = `GET / HTTP/1.0\r\n${names.map((name) => `Remote-User: ${name}\r\n`).join("")}\r\n`;
      return (await signOn.sh(`nc -s ${source} 127.0.0.1 5802`, { input })).split(" ")[1];
    };
    expect(await status("127.0.0.1", "grace")).toBe("200");
    expect([
      await status("127.0.0.2", "grace"),
      await status("127.0.0.1"),
      await status("127.0.0.1", "a", "b"),
    ]).toEqual(["403", "403", "403"]);
  }));

test("only the named dashboard can frame the page, and no other site can use its session", () =>
  inNewPage(browser, async (page) => {
    const inner = site.address("nginx", "example.com", "/app/");
    const embed = async (host) => {
      await page.goto(site.address("nginx", host, `/?src=${inner}`));
      return page.frames()[1];
    };
    // Another site's frame has a process of its own, whose address may be reported after the page has loaded.
    const refused = await embed("other.example.org");
    await expect.poll(() => refused.evaluate(() => location.href)).toMatch(/^chrome-error:/);
    const frame = await embed("dashboard.example.org");
    await fillLogin(frame);
    await expectDesktop(frame);

    const opens = (url) =>
      new Promise((resolve) =>
        Object.assign(new WebSocket(url), { onopen: () => resolve(true), onerror: () => resolve(false) }),
      );
    const socket = `${inner.replace("https", "wss")}websockify`;
    expect([await frame.evaluate(opens, socket), await page.evaluate(opens, socket)]).toEqual([true, false]);
  }));

test("a trusted proxy's forwarded host counts as the page's own", async () => {
  const url = site.address("nginx", "127.0.0.1");
  const headers = { cookie: (await logIn(url)).cookie, "x-forwarded-host": "outer.example.com" };
  expect(await socketStatus(url, "/websockify", { ...headers, origin: "https://outer.example.com" })).toBe(101);
  expect(await socketStatus(url, "/websockify", { ...headers, origin: "http://outer.example.com" })).toBe(403);
});

test("an idle viewer outlives nginx's 60 s timeout, and a dead one is dropped", async () => {
  // The fourth ping comes after 80 s.
  for (let count = 0; count < 4; count++) expect((await idle.pings.next()).done).toBe(false);
  expect([idle.quiet.socket.readyState, idle.dead.socket.readyState]).toEqual([
    idle.quiet.socket.OPEN,
    idle.dead.socket.CLOSED,
  ]);
  idle.quiet.socket.close();
});
