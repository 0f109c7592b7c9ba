// A container with a printer and programs that print, and what the tests need to look at its PDF files.
import { readFileSync } from "node:fs";
import { readyContainer } from "../support/container.ts";
import { buildWithPackages, repository } from "../support/images.ts";

const PACKAGES = `cups-bsd cups-client featherpad firefox-esr fonts-dejavu-core gnome-text-editor libreoffice-writer
  mousepad poppler-utils xdotool`;

export const buildOffice = () => buildWithPackages(PACKAGES, `${repository}:printing`);

/** `run` is for commands with the application's own user and variables. */
export async function startOffice(image, { env, host, user, ...options } = {}) {
  const container = await readyContainer({
    image,
    user,
    app: "export -p >/tmp/draft; mv /tmp/draft /tmp/variables; exec sleep infinity",
    env: { WEB_PRINT: 1, ...env },
    // No name resolves, so Firefox cannot call home.
    host: { Dns: ["127.0.0.1"], ...host },
    ...options,
  });
  await container.until("test -e /tmp/variables");
  const run = (command, input) =>
    container.exec(`. /tmp/variables; cd /tmp; ${command}`, { user: user ?? "app", input });
  return Object.assign(container, { run });
}

/** As Poppler reads it: the words of each page, and the size of the first in points. */
export async function readPdf(container, bytes) {
  const { stdout, stderr } = await container.exec(
    "cat >/tmp/read.pdf; pdfinfo /tmp/read.pdf; echo ===; pdftotext -layout /tmp/read.pdf -",
    {
      input: bytes,
    },
  );
  if (stderr) throw new Error(`Poppler says: ${stderr}`);
  const [information, text] = stdout.split("===\n");
  const size = /Page size: +([\d.]+) x ([\d.]+)/.exec(information).slice(1).map(Math.round);
  const pages = text.split("\f").slice(0, -1);
  return { size, pages: pages.map((page) => page.replace(/\s+/g, " ").trim()) };
}

/** Waits for the page's one job, saves it and dismisses it. */
export async function saveJob(page) {
  const card = page.locator(".print-job");
  const save = card.getByRole("button", { name: "Save as PDF" });
  await save.waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), save.click()]);
  const bytes = readFileSync(await download.path());
  await card.getByRole("button", { name: "Dismiss" }).click();
  return { name: download.suggestedFilename(), bytes };
}
