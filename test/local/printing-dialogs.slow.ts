// Printing as a user does it: from the dialogs of real applications, and on to the viewer's own browser.
import { readFileSync } from "node:fs";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Desk } from "../apps/desk.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { connect, overPlainHttp } from "../page/pages.ts";
import { buildOffice, readPdf, saveJob, startOffice } from "./printing-office.ts";

const TEXT = "Grüße aus dem Container";
const A4 = [595, 842];
const PATIENCE = { timeout: 30_000, interval: 500 };
let image;

beforeAll(async () => {
  image = await buildOffice();
});

async function openOffice(options) {
  const office = await startOffice(image, options);
  onTestFinished(async ({ task }) => void (task.result.state === "fail" || (await office.remove())));
  return office;
}

// Each asks for two copies, which must be made once: by the application or by the printer.
test.each([
  ["GTK 3", "mousepad", "Mousepad", "^Print", ["Alt+s", "2", "Tab", "Alt+p"]],
  ["GTK 4", "gnome-text-editor", "Text Editor", "^Print", ["Alt+s", "2", "Tab", "Alt+p"]],
  ["Qt", "featherpad", "letter", "^Print", ["Alt+o", [680, 443], "Control+a", "2", "Alt+p"]],
  ["Firefox", "firefox-esr", "Firefox", "Firefox", ["Tab", "2", "Enter"]],
  ["LibreOffice", "soffice --nologo --writer", "letter.*Writer", "^Print", ["Alt+n", "Control+a", "2", "Tab", "Enter"]],
])("the dialog of %s prints to the default printer", async (name, command, title, dialogTitle, steps) => {
  const office = await openOffice();
  const page = await connect(office.url);
  const desk = new Desk(name, office, page);
  const faces = async (pattern) => {
    await office.until(`xdotool getactivewindow getwindowname | grep '${pattern}'`);
    await desk.rests();
  };
  await office.run(`cat >letter.txt; ${command} letter.txt >/dev/null 2>&1 &`, `\ufeff${TEXT}\n`);
  await faces(title);
  await desk.does("Control+p");
  await faces(dialogTitle);
  for (const step of steps) {
    await (Array.isArray(step) ? page.mouse.click(...step) : page.keyboard.press(step));
    await desk.rests();
  }
  const { size, pages } = await readPdf(office, (await saveJob(page)).bytes);
  expect(pages).toEqual([expect.stringContaining(TEXT), expect.stringContaining(TEXT)]);
  expect(size).toEqual(A4.map((side) => expect.closeTo(side, -0.5)));
});

/** Runs in the page: its title says where on the screen the buttons of a job are. */
function tellByTitle() {
  setInterval(() => {
    const top = window.mozInnerScreenY ?? screenY + outerHeight - innerHeight;
    const places = [...document.querySelectorAll(".print-job .button")]
      .map((button) => button.getBoundingClientRect())
      .map(({ x, y, width, height }) => [screenX + x + width / 2, top + y + height / 2].map(Math.round));
    if (places.length > 0) document.title = `Buttons ${JSON.stringify(places)} end`;
  }, 200);
}

test.each([
  ["Chromium", String],
  ["Firefox", overPlainHttp],
])("%s prints a job through its own dialog, and saves it", async (name, address) => {
  const files = { "/opt/noVNC/custom/tell.js": `(${tellByTitle})()` };
  const office = await openOffice({ files, env: { APP_NAME: "Office", WEB_PANEL: 0 } });
  const browser = await startDesktopBrowser(name, address(office.url), "Office");
  onTestFinished(browser.close);
  await office.run("lp -t Letter", `${TEXT}\fPage two`);
  const title = () => browser.xdotool("search", "--onlyvisible", "--name", "^Buttons", "getwindowname");
  await expect.poll(title).toMatch(" end");
  const [print, save] = JSON.parse((await title()).split(" ")[1]);
  const click = (place) => browser.xdotool("mousemove", ...place.map(String), "click", "1");
  const home = String(await browser.run("printenv", "HOME")).trim();
  /** A popup or a closing dialog may swallow a click. Resolves with the pages of the file that it saves. */
  const saveBy = (place, file) =>
    vi.waitFor(async () => {
      await click(place);
      const path = String(await browser.run("find", home, "-name", file, "-print", "-quit")).trim();
      return (await readPdf(office, readFileSync(path))).pages;
    }, PATIENCE);

  await click(print);
  // Neither browser tells when its preview is ready, but then the button in its corner turns blue.
  await vi.waitFor(async () => {
    const row = await browser.run("import", "-window", "root", "-crop", "200x1+880+680", "-depth", "8", "rgb:-");
    expect(row.filter((red, at) => at % 3 === 0 && red < 60 && row[at + 2] > 180).length).toBeGreaterThan(20);
  }, PATIENCE);
  await browser.press("Return");
  const chooser = await vi.waitFor(() => browser.xdotool("search", "--onlyvisible", "--name", "^Save "), PATIENCE);
  await browser.xdotool("windowfocus", "--sync", chooser);
  await browser.press("Control+a");
  await browser.xdotool("type", `${home}/printed.pdf`);
  // Chromium's chooser has no default button.
  const [x, y, width, height] = (await browser.xdotool("getwindowgeometry", chooser))
    .match(/(-?\d+),(-?\d+).*?(\d+)x(\d+)/s)
    .slice(1)
    .map(Number);
  // Firefox prints the pages of a PDF as pictures, so they have no text.
  expect(await saveBy([x + width - 47, y + height - 30], "printed.pdf")).toHaveLength(2);
  expect(await saveBy(save, "Letter.pdf")).toEqual([TEXT, "Page two"]);
});
