import { once } from "node:events";
import { connect, createServer } from "node:net";
import { beforeAll, expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { atEnd } from "../support/leftovers.ts";
import { button, downloadBy, openPage, pressInPanel } from "./pages.ts";

const asApp = { user: "app" };
const MIB = 1024 * 1024;
let container;
let page;
let afterCheck = () => {};

/** Passes TLS on as it is. `closeIdle` ends all connections but the WebSockets, as a minute of idleness does. */
async function startRelay(port) {
  const plain = new Set();
  const server = createServer((browser) => {
    const onward = connect(port, "127.0.0.1");
    for (const [from, to] of [
      [browser, onward],
      [onward, browser],
    ])
      from.on("error", () => to.destroy()).pipe(to);
    // Chromium offers HTTP/2 on every connection that is not for a WebSocket.
    browser.once("data", (hello) => hello.includes("\x02h2\x08http/1.1") && plain.add(browser));
    browser.once("close", () => plain.delete(browser));
  }).listen(0, "127.0.0.1");
  atEnd(() => server.close());
  await once(server, "listening");
  const close = (socket) => new Promise((resolve) => socket.once("close", resolve).resetAndDestroy());
  return { port: server.address().port, closeIdle: () => Promise.all([...plain].map(close)) };
}

beforeAll(async () => {
  const starting = readyContainer({
    env: { WEB_FILE_MANAGER: 1, SECURE_CONNECTION: 1 },
    host: { Tmpfs: { "/storage": "mode=1777" }, Memory: 200 * MIB, MemorySwap: 200 * MIB },
  });
  const browser = await launchChromium({ isWhole: true });
  container = await starting;
  await container.sh(
    "cd /storage; mkdir album; for name in album/inner file gone late; do echo $name >$name; done",
    asApp,
  );
  const relay = await startRelay(container.port(5800));
  page = await openPage(browser, "about:blank", { ignoreHTTPSErrors: false });
  // The page's own check before a download must not be what keeps a connection open for it.
  await page.exposeFunction("afterCheck", () => relay.closeIdle().then(afterCheck));
  await page.addInitScript(() => {
    const { fetch } = window;
    window.fetch = (address, init) =>
      fetch(address, init).finally(() => init?.method === "HEAD" && window.afterCheck());
  });
  await expect(page.goto(`https://127.0.0.1:${relay.port}/`)).rejects.toThrow("ERR_CERT_AUTHORITY_INVALID");
  await page.locator("#details-button").click();
  await page.locator("#proceed-link").click();
  await pressInPanel(page, "Files");
  await button(page, "file").waitFor();
  await page.evaluate(() => addEventListener("beforeunload", () => Object.assign(window, { wasLeaving: true })));
  await relay.closeIdle();
});

const screenSockets = () => page.sockets.filter((address) => address.includes("websockify")).length;

test("past the certificate's warning, files, zips and the application's offers come over a new connection", async () => {
  expect(await downloadBy(page, "file")).toEqual({ name: "file", bytes: Buffer.from("file\n") });
  const zip = await downloadBy(page, "Download album");
  expect([zip.name, zip.bytes.includes("album/inner\n")]).toEqual(["album.zip", true]);
  await container.sh("xdg-open /storage/album/inner", asApp);
  expect(await downloadBy(page, "Download")).toEqual({ name: "inner", bytes: Buffer.from("album/inner\n") });
  expect([await page.evaluate(() => window.wasLeaving), screenSockets(), page.faults]).toEqual([undefined, 1, []]);
});

test("a download that is refused gives the reason, and the page stays", async () => {
  await container.sh("xdg-open /storage/gone; rm /storage/gone", asApp);
  await button(page, "Download").click();
  await page.getByText("gone cannot be downloaded. It is gone or cannot be read").waitFor();

  afterCheck = () => container.sh("rm -f /storage/late");
  await button(page, "late").click();
  await page.getByText("late cannot be downloaded. It is gone or cannot be read").waitFor();
  expect([await page.evaluate(() => window.wasLeaving), screenSockets(), page.faults]).toEqual([undefined, 1, []]);
});

test("a folder with too many files for a zip is refused before its download begins", async () => {
  await container.sh("mkdir -p /storage/album/many; cd /storage/album/many; seq 53000 | xargs touch", asApp);
  await button(page, "Download album").click();
  await page.getByText("album.zip cannot be downloaded. It holds too many files for one zip.").waitFor();
});

test("a download after the session's end says so, and leads to no login", async () => {
  await page.route("**/download/*", (route) => route.fulfill({ status: 302, headers: { location: "../login/" } }));
  await button(page, "file").click();
  await page.getByText("file cannot be downloaded. The session has ended.").waitFor();
});
