// What the images of every Debian release have to pass.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { checksOf, ROOT } from "./command.ts";
import { folderWith } from "./folder.ts";

export async function expectHeadlessToWork(repository, name) {
  expect(Object.keys(await checksOf(`${repository}:${name}`))).toEqual(["boot", "stop"]);
}

export async function expectReadmeToWork(repository, name) {
  const [dockerfile] = /^FROM baseimage-gui:debian-13\n[^`]*/m.exec(readFileSync(join(ROOT, "README.md"), "utf8"));
  const folder = folderWith({
    // The name alone differs, so that the tests leave the engine's own baseimage-gui:debian-13 as it is.
    Dockerfile: dockerfile.replace("baseimage-gui:debian-13", `${repository}:${name}`),
    "startapp.sh": '#!/bin/sh\nexec xterm -T "$APP_NAME on $(cut -d . -f 1 /etc/debian_version)"\n',
  });
  expect(await checksOf(folder, "--screenshot", `test-results/xterm-${name}.png`)).toMatchObject({
    window: `'Xterm on ${name.slice(-2)}'`,
    web: "HTTP 200 on port 5800",
    vnc: "RFB 003.008 on port 5900",
  });
}
