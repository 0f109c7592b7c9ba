import { chmodSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { images } from "../support/images.ts";
import { buildFlags, command, MINUTES } from "./command.ts";
import { folderWith } from "./folder.ts";

let folder = "";
beforeAll(() => {
  folder = folderWith({
    Dockerfile: `FROM ${images.gui}\nCOPY startapp.sh show /\nENV KEEP_APP_RUNNING=1\n`,
    "startapp.sh": '#!/bin/sh\neval "$SCRIPT"\n',
  });
  const entryPoints = [join(import.meta.dirname, "show-window.ts")];
  const banner = { js: "#!/opt/base/libexec/run-js" };
  buildSync({ entryPoints, banner, bundle: true, platform: "node", outfile: join(folder, "show") });
  chmodSync(join(folder, "show"), 0o755);
});

async function testOf(script, ...args) {
  const options = ["--json", "--screenshot", join(folderWith(), "shot.png"), "-e", `SCRIPT=${script}`, ...buildFlags];
  const { status, stdout } = await command(["test", folder, ...options, ...args]);
  const { checks, warnings } = JSON.parse(stdout);
  return { status, warnings, last: checks.at(-1).detail, window: checks.find(({ name }) => name === "window")?.detail };
}

describe.concurrent("test, with a splash screen", { timeout: 3 * MINUTES }, () => {
  test("fails a crash after it, although it looks like any window", async () => {
    const result = await testOf("/show plain Logo 1 && exit 9", "-e", "KEEP_APP_RUNNING=0", "--settle", "60");
    expect(result).toMatchObject({ status: 1, last: "the container exited with status 9" });
  });

  test("fails a crash after one without a frame, although the application is started again", async () => {
    const result = await testOf("/show bare Logo 3 && exit 9", "--settle", "2");
    expect(result).toMatchObject({
      status: 1,
      last: expect.stringMatching(/^the application (exited with status 9|ended)/),
    });
  });

  test("fails an application that never gets past it", async () => {
    const script = "/show unmanaged Other 600 & exec /show typed Logo 600";
    const result = await testOf(script, "--settle", "0", "--timeout", "8");
    expect(result).toMatchObject({ status: 1, last: "the windows are 'Logo' (a splash screen)" });
  });

  test("waits for the real window, and for it to be painted", async () => {
    const script = "/show typed Logo 3; /show bare Logo 3; exec /show plain Editor 600 5";
    expect(await testOf(script, "--settle", "2")).toMatchObject({ status: 0, window: "'Editor'", warnings: [] });
  });
});
