import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { logIn as logInByHttp, makeShareLink } from "../access/clients.ts";
import { addCable, logIn, startBusyDesktop, useTool } from "./busy-desktop.ts";
import { findClipped, inEachWindow, WINDOWS } from "./geometry.ts";
import { button, visit } from "./pages.ts";

const FOLDER = "packages/browser/page/src/languages/catalogue";
const LANGUAGES = readdirSync(FOLDER).map((name) => name.replace(".json", ""));
const FILE = "letter.txt";
let container;
let link;

function translatorFor(language) {
  const catalogue = language === "en" ? {} : JSON.parse(readFileSync(`${FOLDER}/${language}.json`, "utf8"));
  return (text, name) => (catalogue[text] ?? text).replace("{name}", name);
}

beforeAll(async () => {
  expect(execFileSync("fc-list", [":lang=ja"]).length, "Install fonts-wqy-microhei.").toBeGreaterThan(0);
  container = await startBusyDesktop({
    app: "xterm -T Second & exec xterm -T First",
    env: { DISPLAY_WIDTH: 640, DISPLAY_HEIGHT: 480 },
    files: { [`/config/${FILE}`]: "" },
  });
  const { cookie } = await logInByHttp(container.url);
  for (const access of ["view", "control"]) link = await makeShareLink(container.url, cookie, access);
  await Promise.all([container.record(), container.sendCards(1)]);
});

test.each(LANGUAGES)("no text is cut off in %s", async (language) => {
  const say = translatorFor(language);
  // The desktop need not follow each of these windows.
  const page = await visit(`${container.url}#resize=scale`, { locale: language, prepare: addCable });
  const findings = [];
  let windows = Object.entries(WINDOWS).filter(([name]) => ["desktop", "phone"].includes(name));
  const look = async (scene) => {
    findings.push(...(await inEachWindow(page, `${language}-${scene}`, [findClipped], Object.fromEntries(windows))));
    // The next scene begins with the window that the page has.
    windows = windows.toReversed();
  };

  for (const field of [say("Username"), say("Password")]) await page.getByLabel(field).fill("wrong");
  await page.route("**/login/login*", (route) => route.abort(), { times: 1 });
  await page.keyboard.press("Enter");
  await page.getByRole("alert").waitFor();
  await look("login");
  await Promise.all([logIn(page, say), container.act()]);
  for (const fold of ["Clipboard", "Settings"]) await button(page, say(fold)).click();
  await button(page, say("Switch on")).waitFor();
  const mode = page.getByLabel(say("Screen"), { exact: true });
  await mode.selectOption("remote");
  await look("panel");
  await mode.selectOption("scale");
  await button(page, say("Switch on")).click();
  await button(page, say("Switch the microphone off")).waitFor();
  await button(page, say("Special keys")).click();
  await button(page, say("Save as PDF")).waitFor();
  await button(page, say("Pause")).click();
  await button(page, say("Resume")).waitFor();
  await look("cards");
  await button(page, say("Resume")).click();

  await useTool(page, say("Share"));
  await button(page, say("Make a link")).click();
  await page.getByLabel(say("The new link")).waitFor();
  await look("share");
  await page.keyboard.press("Escape");
  await useTool(page, say("Files"));
  await button(page, say("Delete {name}", FILE)).waitFor();
  await look("files");
  await button(page, say("Delete {name}", FILE)).click();
  await expect.poll(() => page.getByRole("dialog").count()).toBe(2);
  await look("question");

  await page.cable.cut();
  await look("reconnecting");
  await page.cable.mend({ withoutSockets: true });
  const retry = () =>
    page.evaluate(() => dispatchEvent(new Event("online")) && document.querySelector(".status").dataset.status);
  await expect.poll(retry).toBe("blocked");
  await look("blocked");
  await page.context().clearCookies();
  await retry();
  await button(page, say("Log in")).waitFor();
  await look("ended");
  await page.goto(container.url + link.replace(/=[^&]*/, "=dead"));
  await page.getByRole("heading").first().waitFor();
  await look("dead-link");
  expect(findings).toEqual([]);
});

test("text that is cut off is found: in a list of choices, a button and a title", async () => {
  const say = translatorFor("de");
  const page = await visit(container.url, { locale: "de" });
  await logIn(page, say);
  await button(page, say("Settings")).click();
  await page.evaluate(() => {
    Object.assign(document.querySelector(".setting select").style, { width: "120px", minWidth: 0 });
    Object.assign(document.querySelector(".tool").style, { flex: "0 0 30px", minWidth: 0, overflowWrap: "normal" });
    Object.assign(document.querySelector(".fold span").style, { flex: "0 0 40px", overflow: "hidden" });
  });
  expect(await findClipped(page)).toEqual([
    `"${say("Full screen")}" is cut off`,
    `"${say("Clipboard")}" is cut off`,
    expect.stringContaining("Größe anpassen"),
  ]);
});
