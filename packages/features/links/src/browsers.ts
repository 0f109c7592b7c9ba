import { existsSync } from "node:fs";

const BROWSERS = `x-www-browser firefox firefox-esr chromium chromium-browser google-chrome brave-browser microsoft-edge
  vivaldi librewolf epiphany epiphany-browser falkon konqueror midori qutebrowser`;

/** The image's own graphical browser, if it has one. */
export function findBrowser(searchPath = ""): string | undefined {
  const folders = searchPath.split(":").filter((folder) => folder.startsWith("/"));
  return BROWSERS.split(/\s+/)
    .flatMap((name) => folders.map((folder) => `${folder}/${name}`))
    .find((path) => existsSync(path));
}
