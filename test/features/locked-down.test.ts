import { expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { readyContainer, startContainer } from "../support/container.ts";
import { button, downloadBy, drop, hearsTone, openPage, openTerminal, pressInPanel } from "./pages.ts";
import { playTone, TONE_FILE } from "./tone.ts";

const inSession = { env: { DBUS_SESSION_BUS_ADDRESS: "unix:path=/tmp/dbus.base" } };

/** With nginx's default limit of 1 MB for a body, and without the browser's Host. */
const proxyConfiguration = (address) => `
  daemon off; error_log stderr notice; events {}
  http {
    access_log off;
    server {
      listen 443 ssl; ssl_certificate /tmp/proxy.crt; ssl_certificate_key /tmp/proxy.key;
      location /apps/one/ {
        proxy_pass https://${address}:5800/;
        proxy_http_version 1.1;
        proxy_set_header Upgrade $http_upgrade;
        proxy_set_header Connection $http_connection;
      }
    }
  }`;
const START_PROXY = `openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=proxy -keyout /tmp/proxy.key -out /tmp/proxy.crt
  exec nginx -e stderr -c /proxy.conf`;

test("every feature works behind a sub-path proxy with login, read-only, as any user and with no capability", async () => {
  const container = await readyContainer({
    app: "exec xterm",
    user: "4321:4321",
    files: { ...TONE_FILE, "/usr/bin/xdg-open": { link: "/usr/libexec/distribution-xdg-open" } },
    env: {
      ...{ WEB_AUDIO: 1, WEB_FILE_MANAGER: 1, WEB_TERMINAL: 1, WEB_NOTIFICATION: 1, SECURE_CONNECTION: 1 },
      ...{ WEB_AUTHENTICATION: 1, WEB_AUTHENTICATION_USERNAME: "ada", WEB_AUTHENTICATION_PASSWORD: "open sesame" },
    },
    host: {
      ReadonlyRootfs: true,
      CapDrop: ["ALL"],
      SecurityOpt: ["no-new-privileges"],
      Tmpfs: { "/tmp": "noexec", "/config": "uid=4321,gid=4321" },
    },
  });
  const proxy = await startContainer({
    ports: [443],
    command: ["sh", "-c", START_PROXY],
    files: {
      "/proxy.conf": proxyConfiguration((await container.handle.inspect()).NetworkSettings.Networks.bridge.IPAddress),
    },
  });
  await proxy.waitForLog("start worker process");

  // Playwright's own way to accept a certificate does not extend to downloads.
  const browser = await launchChromium({ args: ["--ignore-certificate-errors"] });
  const page = await openPage(browser, `https://127.0.0.1:${proxy.port(443)}/apps/one/`);
  await page.getByLabel("Username").fill("ada");
  await page.getByLabel("Password").fill("open sesame");
  await page.keyboard.press("Enter");

  await playTone(container, "4321");
  await pressInPanel(page, "Unmute");
  await hearsTone(page);
  await pressInPanel(page, "Mute");

  await container.sh("notify-send Finished 'All is well'", inSession);
  await page.getByText("All is well").waitFor();

  await pressInPanel(page, "Files");
  const buffer = Buffer.alloc(3_000_000, "upload");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Upload files").click()]);
  await chooser.setFiles({ name: "three.bin", mimeType: "text/plain", buffer });
  expect((await downloadBy(page, "three.bin")).bytes.equals(buffer)).toBe(true);
  expect(await page.locator(".entries td.name").allInnerTexts()).not.toContain("certs");
  await button(page, "Close").click();

  await drop(page, [import.meta.filename]);
  await page.getByText("The application takes no dropped files there.").waitFor();

  const screen = await openTerminal(page);
  await page.keyboard.type('echo "[$(id -u):$WEB_AUTHENTICATION_PASSWORD]"\n');
  await expect.poll(screen).toContain("[4321:]");
  // The distribution's xdg-open, and the way in which GTK opens a link.
  for (const [command, path] of [
    ["/usr/bin/xdg-open", "xdg"],
    ["gio open", "gtk"],
  ]) {
    await page.keyboard.type(`${command} https://example.org/${path}\n`);
    await page.getByText(`The application wants to open https://example.org/${path}`).waitFor();
  }

  expect((await container.exec("yad --text=Hello --timeout=1")).code).toBe(70);
  expect(page.sockets.filter((address) => !address.includes("/apps/one/"))).toEqual([]);
  expect(page.faults).toEqual([]);
  expect(container.log).not.toMatch(/\[pulseaudio *\]/);
});
