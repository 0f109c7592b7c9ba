import { once } from "node:events";
import { connect as connectTcp, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { screenColour } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { button, connect, expectAccessible, openPanel, overPlainHttp, PHONE, reaches, visit } from "./pages.ts";

const XTERM = "xterm -bg '#204060'";
const showsApplication = (page) => expect.poll(() => screenColour(page, 0.7, 0.7)).toBe("32,64,96");

/** A proxy whose faults can be switched, and whose port outlasts a restart of the container. */
async function startProxy(container) {
  const sockets = new Set();
  const proxy = { fault: undefined, cut: () => sockets.forEach((socket) => void socket.destroy()) };
  const server = createServer(async (browser) => {
    sockets.add(browser.on("error", () => {}));
    browser.once("data", (first) => {
      if (proxy.fault === "down") return browser.destroy();
      const upstream = connectTcp(container.port(5800), "127.0.0.1").on("error", () => browser.destroy());
      sockets.add(upstream);
      // What nginx does until it is told about WebSockets.
      upstream.write(
        proxy.fault === "no upgrade" ? String(first).replace(/^(Upgrade|Connection):.*\r\n/gim, "") : first,
      );
      browser.pipe(upstream).pipe(browser);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.cut(server.close()));
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}/` });
}

test("the page says what is happening, from a blocked WebSocket to the application's end and return", async () => {
  const container = await readyContainer({
    env: { APP_NAME: "Notes" },
    app: `until [ -e /config/go ]; do sleep 0.1; done; exec ${XTERM}`,
  });
  const proxy = await startProxy(container);
  proxy.fault = "no upgrade";
  const page = await visit(proxy.url, PHONE);
  await reaches(page, "blocked");
  expect(await page.getByRole("status").textContent()).toMatch(
    /proxy is probably not forwarding WebSockets.*proxy_set_header Upgrade/s,
  );
  await expectAccessible(page, "blocked");

  proxy.fault = undefined;
  await page.getByText("Starting Notes").waitFor();
  await button(page, "Open the panel").waitFor();
  await expectAccessible(page, "starting");
  await container.sh("touch /config/go");
  await showsApplication(page);
  await page.getByText("Starting Notes").waitFor({ state: "detached" });

  proxy.fault = "down";
  proxy.cut();
  await reaches(page, "reconnecting");
  await expectAccessible(page, "reconnecting");
  proxy.fault = undefined;
  await showsApplication(page);

  await container.until("xdotool getactivewindow && pgrep -u app -x bash");
  await page.keyboard.type("exit\n");
  await container.exited();
  await reaches(page, "stopped");
  await expectAccessible(page, "stopped");

  // It comes back as another version, whose scripts the page must fetch.
  await container.put({ "/opt/noVNC/version.txt": "next" });
  const reloaded = page.waitForEvent("load", { timeout: 90_000 });
  await container.start();
  await reloaded;
  await showsApplication(page);
  await container.remove();
});

test("the VNC password is asked for until it is right, and guards the channel too", async () => {
  const container = await readyContainer({ app: `exec ${XTERM}`, env: { APP_NAME: "Notes", VNC_PASSWORD: "se+cret" } });
  const proxy = await startProxy(container);
  const texts = [];
  const prepare = (fresh) =>
    fresh.on("websocket", (socket) =>
      socket.on("framereceived", ({ payload }) => payload.includes('"type"') && texts.push(String(payload))),
    );
  const page = await visit(`${proxy.url}?reconnect=false`, { prepare });
  await reaches(page, "password");
  await page.keyboard.type("wrong\n");
  await page.getByText("Incorrect password.").waitFor();
  await expectAccessible(page, "password");
  expect(texts).toEqual([]);
  await page.keyboard.type("se+cret\n");
  await showsApplication(page);
  await expect.poll(() => texts.join()).toContain('"windows"');

  proxy.cut();
  await reaches(page, "disconnected");
  await expectAccessible(page, "disconnected");
  await button(page, "Reconnect").click();
  await showsApplication(page);
  await showsApplication(await connect(`${container.url}#password=se+cret`));
  await container.remove();
});

test("the login page leads in, an ended session says so, and the panel logs out", async () => {
  const container = await readyContainer({
    app: `exec ${XTERM}`,
    env: {
      APP_NAME: "Notes",
      WEB_AUTHENTICATION: 1,
      WEB_AUTHENTICATION_ALLOW_INSECURE: 1,
      WEB_AUTHENTICATION_USERNAME: "ada",
      WEB_AUTHENTICATION_PASSWORD: "lovelace",
    },
  });
  const page = await visit(container.url, PHONE);
  const logIn = async (password) => {
    await page.getByLabel("Username").fill("ada");
    await page.getByLabel("Password").fill(password);
    await page.keyboard.press("Enter");
  };
  expect(await page.title()).toBe("Login - Notes");
  await logIn("babbage");
  await page.getByText("Incorrect username or password.").waitFor();
  await expectAccessible(page, "login");
  await logIn("lovelace");
  await showsApplication(page);

  // As in another tab.
  await page.evaluate(() => fetch("logout", { redirect: "manual" }).then(() => {}));
  await reaches(page, "expired");
  await expectAccessible(page, "expired");
  await button(page, "Log in").click();
  await logIn("lovelace");
  await showsApplication(page);
  await openPanel(page, "Log out");
  await page.getByLabel("Username").waitFor();

  await page.goto(overPlainHttp(container.url));
  await page
    .getByText(/secure connection|HTTPS/)
    .first()
    .waitFor();
  await container.remove();
});
