import { readFile } from "node:fs/promises";
import { PAGE_FOLDER } from "@baseimage-gui/protocol";
import { ICON_PATH } from "../access/paths.ts";

const ICONS = "/app/images/icons";

/** Where in the page's folder the icon at this path is. Undefined for other paths. */
export function iconFile(path: string): string | undefined {
  if (path === "/login/master_icon.png") return `${ICONS}/master_icon.png`;
  return ICON_PATH.test(path) ? ICONS + path : undefined;
}

/** What makes the page installable. The name is known only now, and the addresses stay within a proxy's prefix. */
export async function readManifest(name: string): Promise<string> {
  const installed = await readFile(`${PAGE_FOLDER}${ICONS}/site.webmanifest`, "utf8")
    .then(JSON.parse)
    .catch(() => ({}));
  return JSON.stringify({ display: "standalone", ...installed, name, short_name: name, start_url: "./", scope: "./" });
}
