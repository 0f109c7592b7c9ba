import { join } from "node:path";
import { describe, test } from "vitest";
import { images } from "../support/images.ts";
import { buildFlags, command, MINUTES } from "./command.ts";
import { folderWith } from "./folder.ts";

function testOf(line, ...args) {
  const folder = folderWith({
    Dockerfile: `FROM ${images.applications}\nCOPY startapp.sh /\n`,
    "startapp.sh": '#!/bin/sh\neval "$SCRIPT"\n',
  });
  const options = ["--settle", "0", "--screenshot", join(folder, "shot.png"), "-e", `SCRIPT=${line}`];
  return command(["test", folder, ...options, ...buildFlags, ...args]);
}

describe.concurrent("test", { timeout: 3 * MINUTES }, () => {
  test("warns of a terminal with only a cursor and a scroll bar, and shows the container's warnings", async ({
    expect,
  }) => {
    const { status, stdout } = await testOf(
      "exec xterm -T Idle -sb -bg navy -fg white -e sleep 600",
      "-e",
      "DARK_MODE=x",
    );
    expect(status, stdout).toBe(0);
    expect(stdout).toMatch(/^warning +The window 'Idle' stayed blank \(#000080\)/m);
    expect(stdout).toMatch(/^warning +\[init\] WARNING: .*DARK_MODE/m);
  });

  test("finds nothing to warn of in a prompt of one letter, and has a browser's shared memory", async ({ expect }) => {
    const script = `exec xterm -T "$(df -m --output=size /dev/shm | tail -n 1)" -e sh -c 'printf "$ "; exec sleep 600'`;
    const { checks, warnings } = JSON.parse((await testOf(script, "--json")).stdout);
    expect([checks[1].detail, warnings]).toEqual([expect.stringContaining("1024"), []]);
  });
});
