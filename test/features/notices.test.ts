// What waits for the user in the page: print jobs, links and notifications.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, connect as dial } from "node:net";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ACCOUNT, ask, LOGIN, logIn } from "../access/clients.ts";
import { button, expectAccessible, PHONE, reaches } from "../page/pages.ts";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { downloadBy, pressInPanel } from "./pages.ts";

const asApp = { user: "app", env: { DBUS_SESSION_BUS_ADDRESS: "unix:path=/tmp/dbus.base" } };
const SIX = [1, 2, 3, 4, 5, 6];
const PASSWORD = ACCOUNT.WEB_AUTHENTICATION_PASSWORD;
let [container, browser] = [];

beforeAll(async () => {
  const features = { WEB_PRINT: 1, WEB_NOTIFICATION: 1, WEB_TERMINAL: 1, WEB_TRUSTED_PROXIES: "192.0.2.1" };
  [container, browser] = await Promise.all([
    readyContainer({ env: { ...features, ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 } }),
    launchChromium(),
  ]);
  await container.sh("webauth-user add bob --password-stdin", { input: PASSWORD });
});

/** A page in a browser of its own, which closes with the test. */
async function open(who, { url = container.url, prepare, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 700 }, ...options });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  onTestFinished(() => page.close().then(() => expect(errors).toEqual([])));
  await prepare?.(page);
  await page.goto(url);
  if (who !== "guest") {
    await page.getByLabel("Username").fill(who);
    await page.getByLabel("Password").fill(PASSWORD);
    await page.keyboard.press("Enter");
  }
  await reaches(page, "connected");
  return page;
}

async function invitation(access) {
  const headers = { cookie: (await logIn(container.url)).cookie, "content-type": "application/json" };
  const body = JSON.stringify({ access, seconds: 600 });
  return (
    container.url +
    JSON.parse((await ask(container.url, "/sharing/links", { method: "POST", headers, body })).text).path
  );
}

/** A way to the container that can be cut. After `stallAfter`, it passes that many more bytes to the page. */
async function startRelay() {
  const sockets = new Set();
  let allowance = Infinity;
  const server = createServer((near) => {
    const far = dial(container.port(5800), "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).on("end", () => near.end());
    far.on("data", (bytes) => {
      allowance -= bytes.length;
      if (allowance >= 0) near.write(bytes);
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const cut = () => {
    for (const socket of sockets) socket.destroy();
    allowance = Infinity;
  };
  onTestFinished(() => cut(server.close()));
  const stallAfter = (bytes) => {
    allowance = bytes;
  };
  return { url: `http://127.0.0.1:${server.address().port}/`, cut, stallAfter };
}

const cardsOf = (page, group) => page.getByRole("log", { name: group }).locator(".notice");
const shows = (page, group, texts) =>
  expect.poll(() => cardsOf(page, group).allTextContents()).toEqual(texts.map((text) => expect.stringContaining(text)));
const press = (page, text, name) => button(page.locator(".notice", { hasText: text }), name).click();

describe("print jobs", () => {
  const lp = (title, input = "%PDF-") => container.sh(`lp -h /tmp/.print.sock -t ${title}`, { input });
  const lists = (page, ...titles) => shows(page, "Print jobs", titles);
  const isEmptied = () => container.until("! ls -l /proc/$(pgrep -x web)/fd | grep /tmp/.print-", asApp);

  test("outlast a reload, a closed tab and a print dialog, until they are saved or dismissed in any tab", async () => {
    const prepare = (page) =>
      page.addInitScript("Object.defineProperty(navigator, 'pdfViewerEnabled', { value: true })");
    const first = await open("ada", { prepare });
    await lp("Unwanted");
    await lp("Letter", "%PDF-letter");
    await press(first, "Letter", "Print");
    await first.locator(".print-frame").waitFor({ state: "attached" });
    await first.reload();
    await lists(first, "Letter", "Unwanted");
    await first.close();

    const [one, other] = [await open("ada"), await open("ada")];
    await lists(other, "Letter", "Unwanted");
    await press(one, "Unwanted", "Dismiss");
    await lists(other, "Letter");
    expect(await downloadBy(other, "Save as PDF")).toEqual({ name: "Letter.pdf", bytes: Buffer.from("%PDF-letter") });
    await isEmptied();
    for (const page of [one, other]) await lists(page, "Letter");
    expect(await one.getByText("the only copy").count()).toBe(0);
  });

  test("arrive whole after a hang-up in their middle, and what is dismissed while the link is dead stays so", async () => {
    const relay = await startRelay();
    const page = await open("ada", relay);
    await lp("Small");
    await button(page, "Save as PDF").waitFor();
    relay.stallAfter(1e6);
    const pdf = Buffer.concat([Buffer.from("%PDF-"), randomBytes(3e6)]);
    await lp("Large", pdf);
    await expect.poll(() => page.locator(".print-job progress").evaluate(({ value }) => value)).toBeGreaterThan(5e5);
    expect(await container.sh("lpstat -h /tmp/.print.sock -o | wc -l")).toBe("1");
    relay.cut();
    await press(page, "Small", "Dismiss");
    expect((await downloadBy(page, "Save as PDF")).bytes.equals(pdf)).toBe(true);
    await lists(page, "Large");
    await isEmptied();
  });

  test("are not shown to an account or a guest who comes later, and a guest takes none from the owner", async () => {
    const owner = await open("ada");
    await lp("Private");
    await lists(owner, "Private");
    const [bob, guest] = [await open("bob"), await open("guest", { url: await invitation("control") })];
    await lp("Shared");
    for (const page of [bob, guest]) {
      await lists(page, "Shared");
      await press(page, "Shared", "Dismiss");
    }
    await owner.reload();
    await lists(owner, "Shared", "Private");
    await pressInPanel(guest, "Settings");
    expect(await guest.locator(".panel").textContent()).not.toContain("WEB_AUDIO");

    await button(owner, "Save as PDF").nth(1).waitFor();
    await container.sh("cancel -a -h /tmp/.print.sock");
    await shows(owner, "Print jobs", Array(2).fill("This page has the only copy."));
  });

  test("take away the message of an earlier refusal", async () => {
    const page = await open("ada");
    await expect(lp("Refused", "%!PS")).rejects.toThrow();
    // A toast does not expire under the pointer.
    await page.getByText("Nothing was printed").hover();
    await lp("Fine");
    await page.getByText("Nothing was printed").waitFor({ state: "detached" });
    await press(page, "Fine", "Dismiss");
    await isEmptied();
  });

  test("are never printed from a frame on an iPhone, or on an iPad that poses as a Mac", async () => {
    const agent = (system) => `Mozilla/5.0 (${system}) AppleWebKit/605.1.15 Version/18.0 Safari/605.1.15`;
    const pad = await open("ada", {
      userAgent: agent("Macintosh; Intel Mac OS X 10_15_7"),
      hasTouch: true,
      prepare: (page) => page.addInitScript("window.open = (address) => (window.given = fetch(address))"),
      bypassCSP: true,
    });
    const phone = await open("ada", {
      ...PHONE,
      userAgent: agent("iPhone; CPU iPhone OS 18_0 like Mac OS X"),
      prepare: (page) =>
        page.addInitScript(
          "navigator.canShare = () => true; navigator.share = async ({ files }) => (window.given = files[0])",
        ),
    });
    await lp("Pages", "%PDF-pages");
    for (const page of [pad, phone]) {
      await button(page, "Print").click();
      expect(await page.evaluate(async () => (await window.given).text())).toBe("%PDF-pages");
      expect(await page.locator("iframe").count()).toBe(0);
    }
    await expectAccessible(pad, "print-job-ipad");
    await press(pad, "Pages", "Dismiss");
    await isEmptied();
  });
});

test("six links are all offered, to their own account, until each is answered in any tab", async () => {
  const address = (number) => `${container.url}healthz?${number}`;
  const offered = (page, numbers) => shows(page, "Links", numbers.toReversed().map(address));
  const relay = await startRelay();
  const page = await open("ada", relay);
  await container.sh([...SIX, 6].map((number) => `xdg-open ${address(number)}`).join(" && "), asApp);
  await offered(page, SIX);
  await page.reload();
  const [other, bob] = [await open("ada", PHONE), await open("bob")];
  for (const each of [page, other]) await offered(each, SIX);
  await expectAccessible(other, "six-links");

  const [tab] = await Promise.all([page.context().waitForEvent("page"), press(page, address(1), "Open")]);
  await tab.waitForURL(address(1));
  await offered(other, SIX.slice(1));
  relay.cut();
  await press(page, address(2), "Dismiss");
  for (const each of [other, page]) await offered(each, SIX.slice(2));
  await container.sh(["xdg-open", address(7)], asApp);
  await offered(bob, [7]);
  for (const number of [3, 4, 5, 6, 7]) await press(page, address(number), "Dismiss");
  await offered(other, []);
});

test("six notifications are all shown, also beside the terminal and after a reload, and their buttons work", async () => {
  const prepare = async (each) => {
    await each.clock.install();
    await each.addInitScript("Object.defineProperty(document, 'hidden', { get: () => !window.isSeen })");
  };
  const page = await open("ada", { prepare });
  await pressInPanel(page, "Terminal");
  await page.locator(".xterm").waitFor();
  const answer = container.sh('/usr/bin/notify-send -u critical -A yes=Yes Question "$(seq 900)"', asApp);
  await shows(page, "Notifications", ["Question"]);
  const titles = SIX.map((number) => `Number-${number}`);
  await container.sh(
    titles.map((title) => `/usr/bin/notify-send ${title} 'It has\\nfour\\nshort\\nlines'`).join(" && "),
    asApp,
  );
  await shows(page, "Notifications", ["Question", ...titles]);
  await expectAccessible(page, "six-notifications");
  expect((await cardsOf(page, "Notifications").first().boundingBox()).height).toBeLessThan(300);
  await page.reload();
  await shows(page, "Notifications", ["Question", ...titles]);

  // Those that were in view have had their time, and those that were scrolled away have not.
  await page.evaluate("window.isSeen = true");
  await page.clock.runFor(11_000);
  const count = await cardsOf(page, "Notifications").filter({ hasText: "Number" }).count();
  expect([count > 0, count < SIX.length]).toEqual([true, true]);
  await press(page, "Question", "Yes");
  expect(await answer).toBe("yes");
});

test("a page whose session has ended keeps none of the user's jobs, links or notifications", async () => {
  await container.sh("webauth-user add eve --password-stdin", { input: PASSWORD });
  const page = await open("eve");
  await container.sh("lp -h /tmp/.print.sock -t Payslip", { input: "%PDF-" });
  await container.sh("xdg-open https://example.invalid/secret; notify-send -u critical Bank code", asApp);
  for (const text of ["Payslip", "secret", "Bank"]) await page.locator(".notice", { hasText: text }).waitFor();
  await container.sh("webauth-user del eve");
  await reaches(page, "expired");
  expect(await page.locator(".notice").count()).toBe(0);
});

test("when the container has stopped, a job's card says that it is the only copy, and a reload asks first", async () => {
  const page = await open("bob");
  await container.sh("lp -h /tmp/.print.sock -t Last", { input: "%PDF-" });
  await button(page.locator(".notice", { hasText: "Last" }), "Save as PDF").waitFor();
  await container.stop();
  await page.locator(".notice", { hasText: "Last" }).getByText("the only copy").waitFor();
  const asked = page.waitForEvent("dialog");
  await page.evaluate(() => void setTimeout(() => location.reload()));
  expect((await asked).type()).toBe("beforeunload");
  await (await asked).dismiss();
});
