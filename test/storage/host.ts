// The host's side of a mount. Root in a container of its own stands in for the host's root, whoever runs the tests.
import { mkdtempSync, rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";

let host;
let folders = 0;

async function startHost(image) {
  const top = mkdtempSync(join(tmpdir(), "host-"));
  const root = await startContainer({
    image,
    ports: [],
    command: ["sleep", "infinity"],
    host: { Binds: [`${top}:${top}`] },
  });
  atEnd(async () => {
    await root.sh(`find ${top} -mindepth 1 -delete`);
    rmdirSync(top);
  });
  return { top, root };
}

/** A folder of root's with mode 755, in which `setUp` has run. Any `image` that has been built will do. */
export async function hostFolder(setUp = "true", image = images.headless) {
  host ??= startHost(image);
  const { top, root } = await host;
  const path = `${top}/${++folders}`;
  const sh = (command) => root.sh(`cd ${path} && { ${command}\n}`);
  await root.sh(`mkdir -m 755 ${path} && cd ${path} && set -e && ${setUp}`);
  return {
    path,
    sh,
    /** Where `target` is `/config`, or `inner:/config` for a part of the folder. */
    on: (target) => (target.startsWith("/") ? `${path}:${target}` : `${path}/${target}`),
    /** A line for each file and folder, with its owner and mode, and for each file one with a sum of its content. */
    survey: async () =>
      (await sh("find . -printf '%p %y %U:%G %m %l\\n'; find . -type f -exec cksum {} +")).split("\n").sort(),
  };
}

export const warningsIn = (log) => log.match(/(?<=(WARNING|ERROR): ).*/g) ?? [];
