import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { errorMessage } from "@baseimage-gui/errors";
import { readTextFile, writeFileAtomically } from "@baseimage-gui/files";
import { OTHER_FORMATS } from "./formats/index.ts";
import { installIcons } from "./install.ts";
import { readIcon, refuse } from "./source.ts";

const USAGE = `usage: install_app_icon.sh ICON [--icons-dir DIR] [--html-file FILE]

Makes the page's icons from ICON, by URL or path: a PNG, ${OTHER_FORMATS} image.
A drawing, or a square of at least 512 pixels, is best.`;

const [BEGIN, END] = ["<!-- BEGIN Favicons -->", "<!-- END Favicons -->"];

const links = (version: string): string => `
    <link rel="icon" href="favicon.ico?v=${version}" sizes="32x32" />
    <link rel="icon" href="android-chrome-192x192.png?v=${version}" sizes="192x192" type="image/png" />
    <link rel="apple-touch-icon" href="apple-touch-icon.png?v=${version}" />
    <link rel="manifest" href="site.webmanifest?v=${version}" crossorigin="use-credentials" />
    `;

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      "icons-dir": { type: "string", default: "/opt/noVNC/app/images/icons" },
      "html-file": { type: "string", default: "/opt/noVNC/index.html" },
      // Accepted for older Dockerfiles. No tool is ever installed.
      "no-tools-install": { type: "boolean" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help || positionals.length !== 1) {
    console.error(USAGE);
    return 1;
  }
  const [page, folder] = [resolve(values["html-file"]), resolve(values["icons-dir"])];
  const html = readTextFile(page, "The icons are unchanged.");
  if (html === undefined) throw refuse(`${page} does not exist.`, "Check --html-file.");
  const [begin, end] = [html.indexOf(BEGIN), html.indexOf(END)];
  if (begin < 0 || end < begin)
    throw refuse(`${page} lacks the markers for the icons' links.`, `Put ${BEGIN} and ${END} in its head.`);

  const icon = await readIcon(positionals[0] as string);
  if (icon.width !== icon.height || icon.width < 512) {
    console.error(
      `WARNING: The icon has ${icon.width}×${icon.height} pixels. It may look blurred or small. Use a square of 512 or more.`,
    );
  }
  const version = await installIcons(icon, folder);
  writeFileAtomically(page, html.slice(0, begin + BEGIN.length) + links(version) + html.slice(end));
  console.log(`The icons are in ${folder}.`);
  return 0;
}

main().then(process.exit, (error) => {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
});
