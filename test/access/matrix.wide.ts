import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { beforeAll, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { startViewer, startXvfb } from "../support/vnc-viewer.ts";
import { ask, dial, LOGIN, listeners, socketStatus } from "./clients.ts";
import { expectDesktop, fillLogin, inNewPage, SMALL_SCREEN, XTERM } from "./page.ts";

const PASSWORD = "s3cret!";
const BOTH = [false, true];
const MATRIX = ["plain", "SSL", "TLS"].flatMap((mode) =>
  BOTH.flatMap((password) => BOTH.flatMap((login) => BOTH.map((local) => ({ mode, password, login, local })))),
);
const LOOPBACK = ["0100007F", "00000000000000000000000001000000"];

/** Stands in for the SSH tunnel by which people reach a port that listens on localhost only. */
const TUNNEL = `/opt/base/libexec/node -e 'for (const port of [5800, 5900]) net.createServer((near) =>
  stream.pipeline(near, net.connect(port, "127.0.0.1"), near, () => {})).listen(port + 1000, () => console.log("tunnel", port))' &`;

let browser;
let screen;

beforeAll(async () => {
  [browser, screen] = await Promise.all([launchChromium(), startXvfb()]);
});

/** TigerVNC's viewer has no SSL mode, so it goes through OpenSSL's client, as it would through stunnel. */
async function throughOpenssl(port, authority, onTestFinished) {
  const server = createServer((socket) => {
    const args = ["s_client", "-quiet", "-verify_return_error", "-CAfile", authority, "-connect", `127.0.0.1:${port}`];
    const client = spawn("openssl", args, { stdio: ["pipe", "pipe", "ignore"] });
    pipeline(socket, client.stdin, () => client.kill());
    pipeline(client.stdout, socket, () => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

test.concurrent.for(MATRIX)(
  "$mode, VNC password $password, login $login, localhost only $local",
  async ({ mode, password, login, local }, { expect, onTestFinished }) => {
    const container = await readyContainer({
      app: `${local ? TUNNEL : ""}\n${XTERM}`,
      ports: local ? [5800, 5900, 6800, 6900] : [5800, 5900],
      env: {
        ...SMALL_SCREEN,
        ...(mode === "plain"
          ? { WEB_AUTHENTICATION_ALLOW_INSECURE: 1 }
          : { SECURE_CONNECTION: 1, SECURE_CONNECTION_VNC_METHOD: mode }),
        ...(password && { VNC_PASSWORD: PASSWORD }),
        ...(login && LOGIN),
        ...(local && { WEB_LOCALHOST_ONLY: 1, VNC_LOCALHOST_ONLY: 1 }),
      },
    });
    onTestFinished(() => container.remove());
    expect(container.log.includes("IS OPEN WITHOUT A PASSWORD")).toBe(login && !password && !local);

    if (local) {
      await container.waitForLog("tunnel 5900");
      await expect(ask(container.url, "/")).rejects.toThrow();
      await expect(dial(container.port(5900)).read(1)).rejects.toThrow();
      for (const address of await listeners(container, 5800, 5900)) expect(LOOPBACK).toContain(address);
    }
    const [webPort, vncPort] = [5800, 5900].map((port) => container.port(local ? port + 1000 : port));

    const url = `${mode === "plain" ? "http" : "https"}://127.0.0.1:${webPort}/`;
    expect(await socketStatus(url)).toBe(login ? 302 : 101);
    await inNewPage(browser, async (page) => {
      await page.goto(`http://127.0.0.1:${webPort}/`);
      if (login) {
        await fillLogin(page);
      } else if (password) {
        await page.getByLabel("VNC password").fill(PASSWORD);
        await page.keyboard.press("Enter");
      }
      await expectDesktop(page);
      expect(page.url()).toBe(url);
    });

    const authority = join(screen.HOME, `${container.id}.pem`);
    if (mode !== "plain") writeFileSync(authority, await container.until("cat /config/certs/vnc-fullchain.pem"));
    const port = mode === "SSL" ? await throughOpenssl(vncPort, authority, onTestFinished) : vncPort;
    const view = async (type, VNC_PASSWORD = PASSWORD) => {
      const args = [`-SecurityTypes=${type}`, `-X509CA=${authority}`, "-AlertOnFatalError=0", "-ReconnectOnError=0"];
      const viewer = startViewer({ ...screen, VNC_PASSWORD }, port, args);
      const ending =
        /Using pixel format|No (matching security types|valid VeNCrypt sub-type)|The password is incorrect/;
      await expect.poll(() => viewer.log).toMatch(ending);
      viewer.child.kill();
      return ending.exec(viewer.log)[0];
    };
    const typesFor = (hasPassword) => {
      if (mode === "TLS") return hasPassword ? ["X509Vnc", "TLSVnc"] : ["X509None", "TLSNone"];
      return [hasPassword ? "VncAuth" : "None"];
    };
    for (const type of typesFor(password)) expect(await view(type), type).toBe("Using pixel format");
    if (password) expect(await view(typesFor(true)[0], "wrong")).toBe("The password is incorrect");
    const weaker = [...(password ? typesFor(false) : []), ...(mode === "TLS" ? ["None", "VncAuth"] : [])];
    if (weaker.length > 0) expect(await view(weaker.join())).toMatch(/^No (matching|valid)/);
  },
);
