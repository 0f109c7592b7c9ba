import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { engine } from "../support/images.ts";
import { build, offline, ROOT, start } from "./command.ts";
import { startRegistry } from "./registry.ts";

test("a release whose last check fails publishes nothing", async () => {
  const registry = await startRegistry();
  // A new revision is a new base, on which xterm has to be fetched again, and then there is no network.
  const args = ["debian-13", "--repository", `${registry.host}/me/base-gui`, "--revision", randomUUID()];
  await build([...args, "--gui", "--headless", ...(offline ? [] : ["--pull"])]);
  const flags = ["--platform", engine.architecture, "--network", "none", ...(offline ? ["--offline"] : [])];
  const env = { DOCKER_CONFIG: registry.configFor("right") };
  const { status, stderr } = await start(process.execPath, ["scripts/release.mjs", ...args, ...flags], { env }).ended;
  expect(status, stderr).toBe(1);
  expect(stderr).toMatch(/Testing an application.*Nothing was published/s);
  expect([await registry.tags("me/base-gui"), await registry.tags("me/base")]).toEqual([undefined, undefined]);
  expect(existsSync(join(ROOT, "test-results/release/debian-13.json"))).toBe(false);
});
