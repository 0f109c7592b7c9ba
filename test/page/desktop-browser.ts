// A browser in a real window, worked by real keys, beside a real clipboard. No automation protocol is involved:
// those grant permissions and fake gestures.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { vi } from "vitest";
import { CHROMIUM } from "../support/browser.ts";
import { atEnd } from "../support/leftovers.ts";
import { startXvfb } from "../support/vnc-viewer.ts";
import { PLAIN_HOST, RESOLVE_PLAIN_HOST } from "./pages.ts";

const FIREFOX_PREFERENCES = {
  "network.dns.localDomains": PLAIN_HOST,
  // Whatever else it wants to fetch goes to a closed port on this machine.
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": 1,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": 1,
  "network.proxy.no_proxies_on": PLAIN_HOST,
  "network.proxy.failover_direct": false,
  "network.proxy.allow_bypass": false,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "dom.security.https_first": false,
  "browser.aboutwelcome.enabled": false,
  "browser.preonboarding.enabled": false,
  "browser.shell.checkDefaultBrowser": false,
  "browser.startup.homepage_override.mstone": "ignore",
  "datareporting.policy.dataSubmissionEnabled": false,
  "termsofuse.bypassNotification": true,
};

const BROWSERS = {
  Firefox(profile, url, { preferences }) {
    const lines = Object.entries({ ...FIREFOX_PREFERENCES, ...preferences }).map(
      (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`,
    );
    writeFileSync(join(profile, "user.js"), lines.join("\n"));
    return ["firefox-esr", "--no-remote", "--profile", profile, url];
  },
  Chromium: (profile, url, { args = [] }) => [
    ...[CHROMIUM, "--no-sandbox", "--test-type", "--no-first-run", "--disable-gpu", "--password-store=basic"],
    ...["--disable-background-networking", "--disable-component-update", "--no-proxy-server", RESOLVE_PLAIN_HOST],
    ...[`--user-data-dir=${profile}`, ...args, url],
  ],
};

/** `extras` has more variables in `env`, and more `preferences` for Firefox or `args` for Chromium. */
export async function startDesktopBrowser(name, url, title, extras = {}) {
  const env = { ...(await startXvfb()), LANG: "C.UTF-8", GTK_IM_MODULE: "gtk-im-context-simple", ...extras.env };
  const run = async (program, ...args) =>
    (await promisify(execFile)(program, args, { env, encoding: "buffer", maxBuffer: 2 ** 26, timeout: 20_000 })).stdout;
  const xdotool = async (...words) => String(await run("xdotool", ...words)).trim();
  // The first key of a test would otherwise bring the default layout back.
  await xdotool("key", "Shift_L");
  await run("setxkbmap", "de");

  const [program, ...args] = BROWSERS[name](mkdtempSync(join(env.HOME, "profile-")), url, extras);
  const child = spawn(program, args, { env, stdio: "ignore", detached: true });
  const exit = once(child, "exit");
  const close = () => child.exitCode === null && !child.signalCode && process.kill(-child.pid, "SIGKILL") && exit;
  atEnd(close);
  const window = await vi.waitFor(() => xdotool("search", "--onlyvisible", "--name", title), {
    timeout: 90_000,
    interval: 250,
  });
  await xdotool("windowmove", window, "0", "0", "windowsize", window, "1100", "750", "windowfocus", "--sync", window);

  return {
    close,
    xdotool,
    run,
    press: (keys) => xdotool("key", keys.replace("Control", "ctrl")),
    async visitAnotherWindow() {
      const other = spawn("display", ["-title", "Elsewhere", "-size", "40x40", "xc:gray"], { env, stdio: "ignore" });
      const its = await xdotool("search", "--sync", "--onlyvisible", "--name", "Elsewhere");
      await xdotool("windowfocus", "--sync", its, "key", "Shift_L", "windowfocus", "--sync", window);
      other.kill("SIGKILL");
      await once(other, "exit");
    },
    /** As another program on the viewer's computer. */
    async copy(content, type = "UTF8_STRING") {
      const owner = spawn("xclip", ["-selection", "clipboard", "-t", type], {
        env,
        stdio: ["pipe", "ignore", "ignore"],
      });
      owner.stdin.end(content);
      await once(owner, "exit");
    },
    pasted: (type = "UTF8_STRING") =>
      run("xclip", "-o", "-selection", "clipboard", "-t", type).catch(() => Buffer.alloc(0)),
  };
}
