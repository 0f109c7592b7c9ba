import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { atEnd } from "../support/leftovers.ts";
import { button, downloadBy, drop, heard, hearsTone, openPage, openTerminal, pick, pressInPanel } from "./pages.ts";
import { playTone, TONE_FILE } from "./tone.ts";

const asApp = { user: "app", env: { DBUS_SESSION_BUS_ADDRESS: "unix:path=/tmp/dbus.base" } };
const local = mkdtempSync(`${tmpdir()}/features-`);
let container;
let browser;
let page;

function localFile(path, content = path) {
  mkdirSync(dirname(`${local}/${path}`), { recursive: true });
  writeFileSync(`${local}/${path}`, content);
  return `${local}/${path}`;
}

beforeAll(async () => {
  atEnd(() => rmSync(local, { recursive: true }));
  const features = { WEB_AUDIO: 1, WEB_FILE_MANAGER: 1, WEB_TERMINAL: 1, WEB_NOTIFICATION: 1 };
  [container, browser] = await Promise.all([
    readyContainer({
      app: "exec xterm",
      env: { ...features, WEB_TRUSTED_PROXIES: "192.0.2.1", WEB_TERMINAL_SHELL_PATH: "/bin/bash", LANG: "C.UTF-8" },
      files: TONE_FILE,
      host: { Tmpfs: { "/storage": "mode=1777" } },
    }),
    launchChromium({ args: ["--host-resolver-rules=MAP desktop.internal 127.0.0.1"] }),
  ]);
  // By this name, the browser takes the page for one on plain HTTP.
  page = await openPage(browser, container.url.replace("127.0.0.1", "desktop.internal"));
  expect(await page.evaluate(() => isSecureContext)).toBe(false);
});

afterEach(() => expect(page.faults).toEqual([]));

describe("sound", () => {
  beforeAll(async () => playTone(container));

  test("starts muted, plays as Opus on plain HTTP, and does not lag after a stall", async () => {
    await expect.poll(() => page.sockets.join()).toContain("ws-links");
    expect(page.sockets.join()).not.toContain("audio");
    await pressInPanel(page, "Unmute");
    await hearsTone(page);
    expect(page.sockets.join()).toContain("codec=opus");

    await page.evaluate(() => {
      for (const end = performance.now() + 1000; performance.now() < end; );
      window.waits = [];
    });
    await page.waitForFunction(() => window.waits.length > 75);
    expect(await page.evaluate(() => Math.max(...window.waits))).toBeLessThan(0.101);
    await hearsTone(page);
  });

  test("keeps its volume and mute over a reload", async () => {
    await page.getByLabel("Volume").fill("0");
    await expect.poll(() => heard(page)).toEqual([0, 0]);
    await page.getByLabel("Volume").fill("60");
    await page.reload();
    await page.mouse.click(500, 400);
    await hearsTone(page);
    await pressInPanel(page, "Mute");
    expect(await page.getByLabel("Volume").inputValue()).toBe("60");
    await container.until("! pgrep -u app -f '^/opt/base/libexec/pacat'");
  });

  test("comes as PCM to a browser without WebAssembly", async () => {
    const plain = await openPage(browser, container.url, { before: "delete window.WebAssembly" });
    await pressInPanel(plain, "Unmute");
    await hearsTone(plain);
    expect(plain.sockets.join()).toContain("codec=pcm");
    await plain.context().close();
  });
});

describe("files", () => {
  const names = () => page.locator(".entries td.name").allInnerTexts();

  test("dropped on the desktop are uploaded, and the page says where", async () => {
    localFile("album/deep/ü.txt", "inner");
    mkdirSync(`${local}/album/empty`);
    await drop(page, [`${local}/album`, localFile("big.bin", Buffer.alloc(3_000_000, "x"))]);
    await page.getByText("Uploaded 2 files to /storage.").waitFor();
    expect(await container.sh("cd /storage; test -d album/empty && cat album/deep/*; wc -c <big.bin")).toBe(
      "inner3000000",
    );
    await button(page, "Show").click();
    await expect.poll(names).toEqual(["album", "big.bin"]);
  });

  test("are sorted, and their names stay text", async () => {
    await container.sh("cd /storage; echo x >'<img src=x onerror=f()>'; echo xyz >c10; touch -d 2001-02-03 c9", asApp);
    await button(page, "Refresh").click();
    await expect.poll(names).toEqual(["album", "<img src=x onerror=f()>", "big.bin", "c9", "c10"]);
    expect(await page.getByRole("row", { name: "big.bin" }).innerText()).toContain("3 MB");
    expect(await page.getByRole("row", { name: "c9" }).innerText()).toContain("Feb 3, 2001");
    await button(page, "Size").dblclick();
    await expect.poll(names).toEqual(["album", "big.bin", "c10", "<img src=x onerror=f()>", "c9"]);
    await button(page, "Name").click();
  });

  test("are downloaded, folders as a zip", async () => {
    expect(await downloadBy(page, "c10")).toEqual({ name: "c10", bytes: Buffer.from("xyz\n") });
    const zip = await downloadBy(page, "Download album");
    expect([zip.name, zip.bytes.includes("album/deep/ü.txt")]).toEqual(["album.zip", true]);
  });

  test("are renamed, and deleted only after a confirmation", async () => {
    await button(page, "New folder").click();
    await page.getByRole("textbox", { name: "Name" }).fill("made");
    await page.keyboard.press("Enter");
    await button(page, "Rename made").click();
    await page.getByRole("textbox", { name: "Name" }).fill("renamed");
    await button(page, "Rename").click();
    await button(page, "Delete renamed").click();
    await button(page, "Cancel").click();
    await container.sh("test -d /storage/renamed");
    await button(page, "Delete renamed").click();
    await button(page, "Delete").click();
    await expect.poll(names).not.toContain("renamed");
    await container.sh("test ! -e /storage/renamed");
  });

  test("are replaced only after a question", async () => {
    await pick(page, "Upload files", [localFile("c9", "new 9"), localFile("c10", "new 10")]);
    await page.getByText("/storage/c9 exists already.").waitFor();
    await button(page, "Replace").click();
    await page.getByText("/storage/c10 exists already.").waitFor();
    await button(page, "Skip").click();
    await page.getByText("Uploaded c9 to /storage. Skipped 1 file.").waitFor();
    expect(await container.sh("cat /storage/c9 /storage/c10")).toBe("new 9xyz");

    localFile("picked/a/b.txt", "picked");
    await pick(page, "Upload a folder", `${local}/picked`);
    expect(await container.until("cat /storage/picked/a/b.txt")).toBe("picked");
  });

  test("show their progress, and leave nothing when cancelled", async () => {
    const huge = localFile("huge.bin", randomBytes(1000));
    truncateSync(huge, 2e9);
    await pick(page, "Upload files", huge);
    await page.getByText(/MB of 2 GB/).waitFor();
    await button(page, "Cancel the upload").click();
    await page.getByText("The upload was cancelled.").waitFor();
    await container.until("! ls -A /storage | grep -E 'huge|part'");
  });

  test("in a folder of 100,000 can be scrolled and filtered", async () => {
    await container.sh("mkdir /storage/many; cd /storage/many; seq 100000 | xargs touch", asApp);
    await button(page, "Refresh").click();
    await button(page, "many").click();
    await page.getByText("100,000 items").waitFor({ timeout: 90_000 });
    await page.locator(".entries").evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await expect.poll(async () => (await names()).at(-1)).toBe("100000");
    await page.getByLabel("Filter").fill("77777");
    await expect.poll(names).toEqual(["77777"]);
    await button(page, "Close").click();
  });
});

test("the terminal takes Unicode and Escape, follows its size, survives a flood and ends its processes", async () => {
  const screen = await openTerminal(page);
  await page.keyboard.type("echo $((6*7))-é-日本; stty size >/tmp/wide; cat -v\n");
  await expect.poll(screen).toContain("42-é-日本");
  await container.until("pgrep -fx 'cat -v'");
  for (const key of ["Escape", "Escape", "Escape", "Enter", "Control+d"]) await page.keyboard.press(key);
  await expect.poll(screen).toContain("^[^[^[");

  await page.setViewportSize({ width: 700, height: 500 });
  await container.until(`[ "$(stty -F /proc/$(pgrep -fx /bin/bash)/fd/0 size)" != "$(cat /tmp/wide)" ]`, asApp);
  await page.setViewportSize({ width: 1100, height: 760 });

  await page.keyboard.type("yes $((1+1))flood\n");
  await expect.poll(screen).toContain("2flood");
  await page.keyboard.press("Control+c");
  await container.until("! pgrep -x yes");
  await page.keyboard.type("echo calm$((1+1)); sleep 7004\n");
  await expect.poll(screen).toContain("calm2");
  await container.until("pgrep -fx 'sleep 7004'");
  await button(page, "Close").click();
  await container.until("! pgrep -fx 'sleep 7004'");

  await openTerminal(page);
  await page.keyboard.type("exit\n");
  await page.getByRole("dialog").waitFor({ state: "detached" });
});

describe("notifications", () => {
  test("show in the page, as text and with their buttons, where the browser allows none", async () => {
    const answer = container.sh("/usr/bin/notify-send -u critical -A keep=Keep 'Job <b>done</b>' 'Two\\nlines'", asApp);
    await page.getByText("Job <b>done</b>").waitFor();
    await button(page, "Keep").click();
    expect(await answer).toBe("keep");
    await page.getByText("Job <b>done</b>").waitFor({ state: "detached" });
  });

  test("are the browser's own where it allows them, also from the log monitor's target", async () => {
    const allowed = await openPage(await launchChromium({ isWhole: true }), container.url, {
      permissions: ["notifications"],
    });
    const notices = () => allowed.evaluate(() => window.notices.map(({ title, body }) => `${title}: ${body}`));
    await expect
      .poll(async () => {
        await container.sh("/etc/logmonitor/targets.d/web-notif/send Disk 'is full' ERROR", asApp);
        return notices();
      })
      .toContain("Disk: is full");
    expect(await allowed.locator(".notice").count()).toBe(0);
    await allowed.context().close();
  });
});

test("xdg-open offers a link, which opens on a click, and an allowed file", async () => {
  const address = `${container.url}webdata.json?from=xdg-open`;
  await container.sh(["xdg-open", address], asApp);
  await page.getByText(`The application wants to open ${address}`).waitFor();
  expect(page.context().pages()).toHaveLength(1);
  const [tab] = await Promise.all([page.context().waitForEvent("page"), button(page, "Open").click()]);
  await tab.waitForURL(address);
  expect(await tab.evaluate(() => window.opener)).toBeNull();
  await tab.close();

  expect((await container.exec("xdg-open /etc/passwd", asApp)).code).toBe(4);
  await container.sh("xdg-open file:///storage/album/deep/%C3%BC.txt", asApp);
  expect(await downloadBy(page, "Download")).toEqual({ name: "ü.txt", bytes: Buffer.from("inner") });
});

test("with the features off, the page offers none and names the variable for sound", async () => {
  await container.remove();
  await page.goto((await readyContainer()).url);
  await pressInPanel(page, "Settings");
  await page.getByText("WEB_AUDIO=1").waitFor();
  expect(await page.getByRole("button", { name: /^(Files|Terminal|Unmute)$/ }).count()).toBe(0);
});
