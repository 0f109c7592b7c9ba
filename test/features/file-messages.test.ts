import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { afterEach, beforeAll, expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { atEnd } from "../support/leftovers.ts";
import { button, drop, openPage, pick, pressInPanel } from "./pages.ts";

const local = mkdtempSync(`${tmpdir()}/file-messages-`);
let container;
let page;
/** Sees each request of the page to the file manager. What it holds back is not sent, unless it calls `pass`. */
let intercept;

function localFile(path, content = "new") {
  mkdirSync(dirname(`${local}/${path}`), { recursive: true });
  writeFileSync(`${local}/${path}`, content);
  return `${local}/${path}`;
}

const names = () => page.locator(".entries td.name").allInnerTexts();
/** Without the marks around names. */
const textOf = async (locator) => (await locator.innerText()).replace(/[\u2068\u2069]/g, "").trim();
const question = () => textOf(page.getByRole("dialog").last().locator("p"));

/** The only message, which is then dismissed. */
async function message() {
  const toast = page.locator(".toast");
  const text = await textOf(toast);
  await button(toast, "Dismiss").click();
  return text;
}

/** Makes a folder with this content, and shows it. Resolves with what runs a command there. */
async function showFolder(name, making = "true") {
  const run = (command, user = "app") => container.sh(`cd /storage/${name}; ${command}`, { user });
  await container.sh(`mkdir /storage/${name}`, { user: "app" });
  await run(making);
  await button(page.getByRole("navigation"), "storage").click();
  await button(page, name).click();
  await expect.poll(() => page.locator(".files-status").innerText()).toMatch(/items?$/);
  return run;
}

const [IMMUTABLE, APPEND_ONLY] = [0x10, 0x20];
/** As chattr does. */
const setFlag = (path, flag) =>
  `python3 -c 'import fcntl, struct; fcntl.ioctl(open("${path}"), 0x40086602, struct.pack("l", ${flag}))'`;

async function remove(name) {
  await button(page, `Delete ${name}`).click();
  await button(page, "Delete").click();
}

beforeAll(async () => {
  atEnd(() => rmSync(local, { recursive: true }));
  const starting = readyContainer({
    env: { WEB_FILE_MANAGER: 1, WEB_FILE_MANAGER_DENIED_PATHS: "/storage/names/private,/storage/names/tree/private" },
    host: { Tmpfs: { "/storage": "mode=1777" }, CapAdd: ["LINUX_IMMUTABLE"] },
  });
  page = await openPage(await launchChromium(), "about:blank");
  await page.routeWebSocket(/ws-filemanager/, (socket) => {
    const server = socket.connectToServer();
    socket.onMessage((data) => {
      const request = typeof data === "string" ? JSON.parse(data) : { type: "piece" };
      if (!intercept?.(request, { pass: () => server.send(data), socket, server })) server.send(data);
    });
  });
  container = await starting;
  await page.goto(container.url);
  await pressInPanel(page, "Files");
});

afterEach(() => {
  intercept = undefined;
  expect(page.faults).toEqual([]);
});

/** Resolves once the page makes such a request, which is held back. */
const hold = (type) =>
  new Promise((resolve) => {
    intercept = (request, ways) => {
      if (request.type !== type) return false;
      intercept = undefined;
      resolve(ways);
      return true;
    };
  });

test("a folder that cannot be deleted whole is left whole, and the message names what is in the way", async () => {
  const run = await showFolder(
    "whole",
    "for top in secret closed sticky fixed; do mkdir -p $top/inner; touch $top/a $top/inner/b $top/z; done; touch secret/inner/.vncpass",
  );
  await run("chmod 555 closed/inner; chown -R 0 sticky/inner; chmod 1777 sticky/inner", "0");
  await run(setFlag("fixed/inner/b", IMMUTABLE), "0");
  const before = await run("find . | sort");
  for (const [name, expected] of [
    ["secret", "secret was not deleted. secret/inner: This path is protected, or holds a protected"],
    ["closed", "closed was not deleted. closed/inner/b: The application's user has no permission"],
    ["fixed", "fixed was not deleted. fixed/inner/b: The application's user has no permission"],
    ["sticky", "sticky was not deleted. sticky/inner/b: The application's user has no permission"],
  ]) {
    await remove(name);
    expect(await message()).toContain(expected);
  }
  expect(await run("find . | sort")).toBe(before);
});

test("a deletion that stops all the same says how far it has come", async () => {
  const run = await showFolder("part", "mkdir top; touch top/a top/fixed top/z");
  await run(setFlag("top/fixed", APPEND_ONLY), "0");
  await remove("top");
  expect(await message()).toMatch(/^top was deleted only in part. Items deleted: 1. top\/fixed: The application's/);
  expect(await run("ls top | wc -l")).toBe("2");
});

test("what is deleted is what the question has named", async () => {
  const run = await showFolder("asked", "mkdir real; touch real/kept stale; ln -s real link");
  await button(page, "Delete link").click();
  expect(await question()).toBe("The link link will be deleted. What it leads to stays.");
  await button(page, "Delete").click();
  await expect.poll(names).toEqual(["real", "stale"]);
  await run("rm stale; cp -r real stale");
  await remove("stale");
  expect(await message()).toBe("stale was not deleted. A folder of that name exists already.");
  expect(await run("echo */*")).toBe("real/kept stale/kept");
});

test("Replace says what becomes of a link, even after Replace all, and keeps one that leads to a file", async () => {
  const run = await showFolder(
    "links",
    "mkdir real; for name in real/file plain twin; do echo old >$name; done; ln -s real/file link; ln -s none dead; ln twin hard",
  );
  await pick(
    page,
    "Upload files",
    ["plain", "link", "dead", "hard"].map((name) => localFile(name)),
  );
  for (const expected of [
    "/storage/links/plain exists already.",
    "/storage/links/link is a link to /storage/links/real/file. That file will be replaced, and the link stays.",
    "/storage/links/dead is a link that leads nowhere. The file will take the link's place.",
    "/storage/links/hard exists already. It has other names (hard links), which keep the old content.",
  ]) {
    await expect.poll(question).toBe(expected);
    await button(page, "Replace all").click();
  }
  expect(await message()).toBe("Uploaded 4 files to /storage/links.");
  expect(await run("readlink link; cat real/file dead hard twin")).toBe("real/file\nnewnewnewold");
});

test("a denied name is called that, for an upload, a new folder, a new name and a folder within an upload", async () => {
  const denied = "The file manager's rules do not allow that name in this folder.";
  const run = await showFolder("names", "touch file");
  await pick(page, "Upload files", localFile(".vncpass"));
  expect(await message()).toBe(`1 file did not arrive. .vncpass: ${denied}`);
  for (const [action, name, expected] of [
    ["New folder", "private", `The folder was not made. ${denied}`],
    ["New folder", "..", 'The folder was not made. A name cannot be "." or "..", or hold a "/".'],
    ["Rename file", "Private", `file was not renamed. ${denied}`],
  ]) {
    await button(page, action).click();
    await page.getByRole("textbox", { name: "Name" }).fill(name);
    await page.keyboard.press("Enter");
    expect(await message()).toBe(expected);
  }
  for (const path of ["tree/private/a", "tree/private/b", "tree/open"]) localFile(path);
  await drop(page, [`${local}/tree`]);
  expect(await message()).toBe(`Uploaded tree/open to /storage/names. 2 files did not arrive. tree/private: ${denied}`);
  expect(await run("find . -type f | sort")).toBe("./file\n./tree/open");
});

test("a waiting upload is cancelled at once, and the one before it goes on when the dialog is shut", async () => {
  const run = await showFolder("queue");
  const held = hold("piece");
  for (const name of ["first", "second", "third"]) await pick(page, "Upload files", localFile(name));
  const { pass } = await held;
  await button(page.locator(".upload", { hasText: "second" }), "Cancel the upload").click();
  expect(await message()).toBe("The upload was cancelled.");
  await button(page, "Close").click();
  await button(page.locator(".notice", { hasText: "third" }), "Cancel the upload").click();
  expect(await message()).toBe("The upload was cancelled.");
  expect(await page.getByRole("progressbar").count()).toBe(1);
  pass();
  await button(page, "Show").click();
  await expect.poll(names).toEqual(["first"]);
  expect(await run("ls -A")).toBe("first");
});

test("a question that comes while the user types in the application takes none of the keys", async () => {
  const run = await showFolder("busy", "echo precious >notes");
  const held = hold("piece");
  for (const name of ["slow", "notes"]) await pick(page, "Upload files", localFile(name));
  const { pass } = await held;
  await button(page, "Close").click();
  pass();
  await button(page, "Replace").waitFor();
  for (const key of ["Space", "Tab", "Enter"]) await page.keyboard.press(key);
  expect(await page.evaluate(() => document.activeElement.className)).toBe("sink");
  await button(page.locator(".notice", { hasText: "Replace the file?" }), "Skip").click();
  await page.getByText("Skipped").waitFor();
  await pressInPanel(page, "Files");
  for (const dismiss of (await button(page, "Dismiss").all()).reverse()) await dismiss.click();
  expect(await run("cat notes")).toBe("precious");
});

test("an upload says what has arrived when Cancel is too late, its file has gone, or its folder has", async () => {
  const run = await showFolder("late");
  const finishing = hold("finishUpload");
  await pick(page, "Upload files", localFile("whole"));
  const { pass } = await finishing;
  await button(page, "Cancel the upload").click();
  pass();
  expect(await message()).toBe("Uploaded whole to /storage/late.");

  const beginning = hold("upload");
  await pick(page, "Upload files", localFile("moved"));
  const begun = await beginning;
  rmSync(`${local}/moved`);
  begun.pass();
  expect(await message()).toMatch(/^1 file did not arrive. moved: The browser cannot read it on your computer./);

  expect(await run("ls -A | grep -v part; rm -r ../late")).toBe("whole");
  await pick(page, "Upload files", localFile("homeless"));
  expect(await message()).toBe("1 file did not arrive. homeless: The folder that it goes into is gone.");
  await page.getByText("There is no such file or directory.").waitFor();
  expect(await page.locator(".files-status").innerText()).toBe("");
});

test("when an answer is lost, the page does not claim that nothing has happened", async () => {
  await showFolder("lost", "touch file");
  const loseAnswer = ({ pass, server, socket }) => {
    server.onMessage(() => socket.close());
    pass();
  };
  void hold("delete").then(loseAnswer);
  await remove("file");
  expect(await message()).toBe("The connection to the server was lost. Check what has become of file.");
  void hold("finishUpload").then(loseAnswer);
  await pick(page, "Upload files", localFile("sent"));
  expect(await message()).toBe("sent: The connection to the server was lost. Check what has become of sent.");
  await expect.poll(names).toEqual(["sent"]);
});

test("after a cut, the listing says so and comes back by itself", async () => {
  const run = await showFolder("cut", "touch before");
  void hold("list").then(({ socket }) => socket.close());
  await button(page, "Refresh").click();
  await page.getByText("There is no connection to the file manager. This page keeps trying.").waitFor();
  expect(await page.locator(".files-status").innerText()).toBe("");
  await expect.poll(names).toEqual(["before"]);

  await run("touch after; kill -KILL $(pgrep -x web)");
  await expect.poll(names, { timeout: 60_000 }).toEqual(["after", "before"]);
  await page.getByText("2 items", { exact: true }).waitFor();
});

test("a double click opens one folder, the keyboard stays in the list, and Escape closes", async () => {
  await showFolder("keys", "mkdir -p outer/inner/innermost; touch outer/inner/innermost/file");
  await button(page, "outer").hover();
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount });
    await page.mouse.up({ clickCount });
    await button(page, "inner").waitFor();
  }
  for (const name of ["inner", "innermost"]) {
    await expect.poll(names).toEqual([name]);
    await page.locator(".entries:focus").waitFor();
    // Past the three headings.
    for (const key of ["Tab", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  }
  await expect.poll(names).toEqual(["file"]);
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "detached" });
});
