import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { ACCOUNT, LOGIN } from "../access/clients.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { findClipped } from "../page/geometry.ts";
import { button, expectAccessible, PHONE, reaches, visit } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";

const catalogue = (language) =>
  JSON.parse(readFileSync(`packages/browser/page/src/languages/catalogue/${language}.json`, "utf8"));
const NAME = "Delete me.txt";
let container;

beforeAll(async () => {
  container = await readyContainer({
    app: "xterm -T 'Second window' & exec xterm -T 'First window'",
    env: { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, WEB_FILE_MANAGER: 1, WEB_TERMINAL: 1, WEB_AUDIO: 1 },
    files: { [`/config/${NAME}`]: "" },
  });
});

async function enter(say, address, options) {
  const fetched = [];
  const prepare = (page) =>
    page.on("request", (request) => fetched.push(/assets\/([a-z]{2})-/.exec(request.url())?.[1]));
  const page = await visit(address, { ...options, prepare });
  await page.getByLabel(say("Username")).fill(ACCOUNT.WEB_AUTHENTICATION_USERNAME);
  await page.getByLabel(say("Password")).fill(ACCOUNT.WEB_AUTHENTICATION_PASSWORD);
  await button(page, say("Log in")).click();
  await reaches(page, "connected");
  // A panel with the focus stays open.
  await page.keyboard.press("Control+Alt+Shift+M");
  return Object.assign(page, { languages: () => [...new Set(fetched.filter(Boolean))] });
}

test.each(["de-AT", "es-MX", "fr-CA", "ja", "pt-BR", "ru", "zh-CN"])(
  "a phone in %s gets that language alone, and it fits",
  async (locale) => {
    const language = locale.slice(0, 2);
    const say = (text) => catalogue(language)[text];
    const page = await enter(say, container.url, { ...PHONE, locale });
    expect([await page.getAttribute("html", "lang"), page.languages()]).toEqual([language, [language]]);
    for (const fold of ["Clipboard", "Settings"]) await button(page, say(fold)).click();
    await expectAccessible(page, `panel-${language}`);
    expect(await findClipped(page)).toEqual([]);
    await button(page, say("Files")).click();
    await button(page, say("Delete {name}").replace("{name}", NAME)).click();
    await page.getByText(say("{name} will be deleted for good.").replace("{name}", NAME)).waitFor();
    await expectAccessible(page, `files-${language}`);
    expect(await findClipped(page)).toEqual([]);
  },
);

test("the server's usual messages are translated too", async () => {
  const page = await visit(container.url, { locale: "es" });
  for (const field of await page.locator("input").all()) await field.fill("wrong");
  await page.keyboard.press("Enter");
  await page.getByText("Nombre de usuario o contraseña incorrectos.").waitFor();
});

test("the parameter wins over the browser, and a language that we lack gives English", async () => {
  const french = await enter((text) => catalogue("fr")[text], `${container.url}#lang=FR`, { locale: "de" });
  expect(french.languages()).toEqual(["fr"]);
  const italian = await enter(String, `${container.url}#lang=xx`, { locale: "it" });
  expect([await italian.getAttribute("html", "lang"), italian.languages()]).toEqual(["en", []]);
});

/** Stands in for a browser's translator, which needs the internet. As Chromium's does, it replaces the text nodes. */
function shout() {
  document.documentElement.lang = "it";
  function translate() {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts.filter(
      ({ parentElement: parent }) => parent.translate && !parent.closest("font, noscript"),
    )) {
      if (text.data.trim())
        text.replaceWith(Object.assign(document.createElement("font"), { textContent: text.data.toUpperCase() }));
    }
  }
  new MutationObserver(translate).observe(document.body, { subtree: true, childList: true, characterData: true });
  translate();
}

test("the browser may translate our words but not the user's, and the page goes on changing them", async () => {
  const page = await enter(String, container.url);
  expect(await page.content()).not.toContain("notranslate");
  await page.evaluate(shout);
  const shown = (selector) => () => page.locator(selector).last().textContent();
  await expect.poll(shown(".panel")).toMatch(/FULL SCREEN.*First window/s);
  await button(page, "CLIPBOARD").click();
  expect(await page.locator("textarea").evaluateAll((all) => all.map((each) => each.translate))).toEqual([
    false,
    false,
  ]);

  await button(page, "FILES").click();
  await expect.poll(shown(".files-status")).toMatch(/^\d+ ITEMS$/);
  await page.getByLabel("Filter").fill("me.txt");
  await expect.poll(shown(".files-status")).toBe("1 ITEM");
  expect(await shown(".trail")()).toBe("config");
  await button(page, `Delete ${NAME}`).click();
  await expect.poll(shown("dialog p")).toBe(`${NAME} WILL BE DELETED FOR GOOD.`);
  for (let count = 0; count < 2; count++) await page.keyboard.press("Escape");
  await page.locator("dialog").waitFor({ state: "detached" });

  await page.keyboard.press("Control+Alt+Shift+M");
  await button(page, "TERMINAL").click();
  await page.locator(".xterm textarea:focus").waitFor({ state: "attached" });
  await page.keyboard.type("echo quiet$((1 + 1))\n");
  await expect.poll(shown(".xterm-rows")).toContain("quiet2");
});

test("Firefox shows a translation", async () => {
  const tell = `document.title = "Says " + document.querySelector(".dock").ariaLabel;`;
  const own = await readyContainer({ app: "exec xterm", files: { "/opt/noVNC/custom/tell.js": tell } });
  const browser = await startDesktopBrowser("Firefox", `${own.url}?lang=de`, "Says");
  expect(await browser.xdotool("search", "--onlyvisible", "--name", "Says", "getwindowname")).toContain(
    "Bedienelemente",
  );
});
