import { cpSync, lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { buildFlags, debian13, inspect, MINUTES, ROOT, repository, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

/** Without what `npm test` tells its children about this checkout. */
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(package|lifecycle|command|config_(local_)?prefix)/.test(name))
    .map((name) => [name, undefined]),
);

let fromCheckout = {};
beforeAll(async () => {
  fromCheckout = await inspect(await debian13());
}, 15 * MINUTES);

async function tarball() {
  const folder = folderWith();
  // Its scripts would rebuild dist/ under the other tests.
  await succeed("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], { env });
  return join(folder, readdirSync(folder)[0]);
}

/** A repository of the working tree as it is now, committed or not. */
async function gitUrl() {
  const cwd = folderWith();
  for (const file of (await succeed("git", ["ls-files", "-zco", "--exclude-standard"])).split("\0").filter(Boolean)) {
    const source = join(ROOT, file);
    if (lstatSync(source, { throwIfNoEntry: false })) cpSync(source, join(cwd, file), { verbatimSymlinks: true });
  }
  const git = "git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false";
  await succeed("sh", ["-c", `${git} init -q && ${git} add -A && ${git} commit -qm test`], { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

test.concurrent.each([
  ["tarball", tarball],
  ["git", gitUrl],
])(
  "installed from its %s in an empty folder, it builds a working image",
  async (kind, source) => {
    const cwd = folderWith({ "package.json": "{}" });
    const options = { cwd, env: { ...env, XDG_CACHE_HOME: join(cwd, "cache") } };
    await succeed("npm", ["install", "--prefer-offline", "--no-audit", await source()], options);
    const image = repository(`from-${kind}`);
    const npx = (...args) => succeed("npx", ["--no", "--", "baseimage-gui", ...args], options);
    await npx("build", "debian-13", "--tag", image, ...buildFlags);
    // No link, mode or file was lost on the way.
    const inputsOf = ({ Config }) => Config.Labels["baseimage-gui.inputs"];
    expect(inputsOf(await inspect(image))).toBe(inputsOf(fromCheckout));
    expect(await npx("test", image)).toMatch(/^ok +window +'Stand-in'$/m);
  },
  10 * MINUTES,
);
