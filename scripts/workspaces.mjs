import { existsSync, readdirSync } from "node:fs";

/** @returns {string[]} The folder of every package, such as packages/container/web. */
export function workspaces() {
  return readdirSync("packages", { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name: group }) => readdirSync(`packages/${group}`).map((name) => `packages/${group}/${name}`))
    .filter((folder) => existsSync(`${folder}/package.json`));
}
