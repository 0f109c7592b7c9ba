import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { workspaces } from "./workspaces.mjs";

/** @param {string} file */
const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/** @param {string} folder */
function describe(folder) {
  const { name, version, license } = readJson(join(folder, "package.json"));
  // noVNC keeps the texts that its LICENSE.txt refers to in docs/.
  const notices = [folder, join(folder, "docs")]
    .filter(existsSync)
    .flatMap((place) => readdirSync(place, { withFileTypes: true }))
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8"));
  const licence = license?.type ?? license;
  if (!licence && notices.length === 0) throw new Error(`${name} states no licence, so it cannot go into an image.`);
  return { name, version, licence, notice: notices.join("\n\n") || `${name} is under the licence ${licence}.\n` };
}

/**
 * The npm packages whose code is in the bundles of these trees, by each workspace's dist/inputs.json.
 * @param {string[]} trees
 */
export function bundledPackages(trees) {
  /** @type {Set<string>} */
  const folders = new Set();
  for (const workspace of workspaces()) {
    const record = `${workspace}/dist/inputs.json`;
    for (const [bundle, inputs] of Object.entries(existsSync(record) ? readJson(record) : {})) {
      if (!trees.some((tree) => bundle.startsWith(`${tree}/`))) continue;
      for (const input of inputs) {
        const folder = /^(?:\(disabled\):)?(.*node_modules\/(?:@[^/]+\/)?[^/]+)/.exec(input)?.[1];
        if (folder) folders.add(join(workspace, folder));
      }
    }
  }
  const packages = new Map([...folders].map(describe).map((found) => [`${found.name}@${found.version}`, found]));
  return [...packages.keys()].sort().map((key) => packages.get(key));
}
