// fetch-binaries.mjs [ARCHITECTURE...], by default this machine's.
// Node and its native addons come from npm, through the host's own npm settings. They are not
// dependencies: npm would refuse another architecture's, and put that Node on every script's PATH.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";

/** @param {string} file */
const integrityOf = (file) => `sha512-${createHash("sha512").update(readFileSync(file)).digest("base64")}`;

/** @param {string} architecture */
function fetchBinaries(architecture) {
  const folder = `dist/npm/${architecture}`;
  /** @type {Record<string, { package: string, integrity: string }>} */
  const binaries = JSON.parse(readFileSync("images/layer/npm-binaries.json", "utf8"))[architecture];
  mkdirSync(folder, { recursive: true });
  for (const [name, wanted] of Object.entries(binaries)) {
    const target = `${folder}/${name}.tgz`;
    if (existsSync(target) && integrityOf(target) === wanted.integrity) continue;
    console.log(`Fetching ${wanted.package}`);
    const packed = execFileSync("npm", ["pack", wanted.package, "--loglevel=error"], { cwd: folder, encoding: "utf8" });
    const file = `${folder}/${packed.trim()}`;
    if (integrityOf(file) !== wanted.integrity) {
      throw new Error(`${wanted.package} does not have the checksum in images/layer/npm-binaries.json.`);
    }
    renameSync(file, target);
  }
}

const asked = process.argv.slice(2);
for (const architecture of asked.length > 0 ? asked : [process.arch === "arm64" ? "arm64" : "amd64"]) {
  fetchBinaries(architecture);
}
