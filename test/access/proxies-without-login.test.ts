// Behind proxies that the container has not been told about.
import { beforeAll, expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { CLOSED } from "../support/container.ts";
import { ask, socketStatus } from "./clients.ts";
import { expectDesktop, inNewPage, SMALL_SCREEN, XTERM } from "./page.ts";
import { PROXY_PORTS, RESOLVER, startBehindProxies } from "./proxies.ts";

/** As the original image's users have it: plain HTTP, and neither the browser's Host nor any X-Forwarded header. */
const PLAIN_PROXY = `server { listen 8080;
  proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $connection_upgrade;
  location /desktop/ { proxy_pass http://127.0.0.1:5800/; }
  location /app/ { proxy_pass http://127.0.0.1:5801; }
}`;

let browser;
let site;
const plain = (host, path) => `http://${host}:${site.container.port(8080)}${path}`;

beforeAll(async () => {
  site = await startBehindProxies({ app: XTERM, env: { ...SMALL_SCREEN, ...CLOSED }, ports: [8080] }, PLAIN_PROXY);
  [browser] = await Promise.all([
    launchChromium({ args: RESOLVER }),
    site.beside(5801, { app: XTERM, env: { ...SMALL_SCREEN, OPEN_ACCESS: 1, WEB_BASE_PATH: "/app" } }),
  ]);
});

test.for([...Object.keys(PROXY_PORTS), "plain"])(
  "%s: the password is remembered for its own sub-path, features included",
  (proxy) =>
    inNewPage(browser, async (page) => {
      const address =
        proxy === "plain" ? plain("example.com", "/desktop/") : site.address(proxy, "example.com", "/desktop/");
      const errors = [];
      page.on("websocket", (socket) => socket.on("socketerror", (error) => errors.push(error)));
      const links = page.waitForEvent("websocket", (socket) => socket.url().includes("ws-links"));
      await page.goto(`${address}#password=${site.container.password}`);
      await links;
      await site.container.sh("/opt/base/bin/xdg-open https://example.org/offered", { user: "app" });
      await page.getByText("example.org/offered").waitFor();
      expect(errors).toEqual([]);
      expect(await page.context().cookies()).toMatchObject([
        { path: "/desktop", httpOnly: true, secure: proxy !== "plain" },
      ]);
      await page.reload();
      await expectDesktop(page);
      await page.goto(`${address}logout`);
      await page.getByLabel("VNC password").waitFor();
      expect(await page.context().cookies()).toEqual([]);
    }),
);

test.for(Object.keys(PROXY_PORTS))("%s: with TLS, a public name needs no setting where nothing is asked", (proxy) =>
  inNewPage(browser, async (page) => {
    await page.goto(site.address(proxy, "example.com", "/app/"));
    await expectDesktop(page);
    const [direct, headers] = [site.address(proxy, "127.0.0.1"), { host: "example.com" }];
    expect((await ask(direct, "/app/metrics", { headers })).status).toBe(200);
    expect(await socketStatus(direct, "/app/websockify", headers, { servername: "example.com" })).toBe(101);
  }),
);

test("a plain proxy that hides the name does not hide a public one", () =>
  inNewPage(browser, async (page) => {
    await page.goto(plain("example.com", "/app/"));
    await page.getByText("add it to WEB_ALLOWED_HOSTS").waitFor();
    await page.goto(plain("nas.lan", "/app/"));
    await expectDesktop(page);
  }));
