// The real scripts and locks, in a temporary folder and with stand-ins for the programs that need root.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { joinEngine, startEngine } from "./lease.mjs";

/** It fails if the file "broken" exists, and holds its start or its end back while "slow-start" or "slow-stop" does. */
const DOCKERD = `#!${process.execPath}
const { appendFileSync, existsSync } = require("node:fs");
const option = (name) => process.argv[process.argv.indexOf(name) + 1];
const note = (text) => appendFileSync(__dirname + "/events", text + "\\n");
const after = (file, step) => (existsSync(__dirname + "/" + file) ? setTimeout(after, 10, file, step) : step());
if (existsSync(__dirname + "/broken")) console.error("no cgroups here"), process.exit(1);
process.on("SIGTERM", () => (note("stopping"), after("slow-stop", process.exit)));
note("started");
const server = require("node:http").createServer((_, response) => response.end());
after("slow-start", () => server.listen(option("--host").slice("unix://".length)));`;

describe.runIf(process.platform === "linux")("a private engine", () => {
  const caller = { say() {}, signal: new AbortController().signal };
  let home;
  let folders;
  const events = () => readFileSync(join(home, "events"), "utf8").trim().split("\n");
  const eventually = (...expected) => expect.poll(events, { timeout: 20_000, interval: 10 }).toEqual(expected);
  const set = (file) => writeFileSync(join(home, file), "");

  beforeEach(() => {
    home = folderWith({
      dockerd: DOCKERD,
      ip: '#!/bin/sh\n[ "$2" != delete ] || echo gone >>"${0%/*}/events"\n',
      sudo: '#!/bin/sh\nexec "$@"\n',
      events: "",
    });
    folders = { run: join(home, "run"), data: join(home, "data") };
    vi.stubEnv("PATH", `${home}:${process.env.PATH}`);
  });
  afterEach(() => vi.unstubAllEnvs());

  test("is started once for two commands at once, and outlasts the first of them", async () => {
    expect(await joinEngine(undefined, folders)).toBeUndefined();
    expect(existsSync(folders.run)).toBe(false);
    const [first, second] = await Promise.all([1, 2].map(() => startEngine("shared", caller, folders)));
    expect(second.address).toBe(first.address);
    expect(statSync(dirname(first.address.slice("unix://".length))).mode & 0o777).toBe(0o700);
    await first.release();
    const third = await joinEngine(undefined, folders);
    expect([third?.address, events()]).toEqual([first.address, ["started"]]);
    await Promise.all([second.release(), third.release()]);
    await eventually("started", "stopping", "gone");
    expect(await joinEngine(undefined, folders)).toBeUndefined();
  });

  test("outlives the command that started it, and stops when its last user is killed", async () => {
    const script = `import { joinEngine, startEngine } from ${JSON.stringify(new URL("lease.mjs", import.meta.url))};
      const [folders, signal] = [${JSON.stringify(folders)}, new AbortController().signal];
      (await joinEngine(signal, folders)) ?? (await startEngine("shared", { say() {}, signal }, folders));
      console.log("ready");
      process.stdin.resume();`;
    async function command() {
      const child = spawn(process.execPath, ["--input-type=module", "--eval", script], { detached: true });
      onTestFinished(() => child.kill());
      await once(child.stdout, "data");
      return () => process.kill(-child.pid, "SIGKILL") && once(child, "exit");
    }
    const killStarter = await command();
    const killLast = await command();
    await killStarter();
    await (await joinEngine(undefined, folders)).release();
    expect(events()).toEqual(["started"]);
    await killLast();
    await eventually("started", "stopping", "gone");
  });

  test("that is stopping is started afresh for a newcomer", async () => {
    set("slow-stop");
    await (await startEngine("shared", caller, folders)).release();
    await eventually("started", "stopping");
    const starting = startEngine("shared", caller, folders);
    // It still answers, but is not handed out.
    await expect(joinEngine(AbortSignal.timeout(200), folders)).rejects.toThrow("aborted");
    rmSync(join(home, "slow-stop"));
    await (await starting).release();
    await eventually("started", "stopping", "gone", "started", "stopping", "gone");
  });

  test("for a test run is never shared, and has stopped once it is released", async () => {
    const runs = await Promise.all([1, 2].map(() => startEngine("alone", caller, folders)));
    expect(runs[0].address).not.toBe(runs[1].address);
    expect(await joinEngine(undefined, folders)).toBeUndefined();
    await runs[0].release();
    expect(events()).toEqual(["started", "started", "stopping", "gone"]);
    await runs[1].release();
  });

  test("is stopped when its start is interrupted", async () => {
    set("slow-start");
    const interruption = new AbortController();
    const starting = startEngine("shared", { ...caller, signal: interruption.signal }, folders);
    await eventually("started");
    interruption.abort();
    await expect(starting).rejects.toThrow("aborted");
    await eventually("started", "stopping", "gone");
  });

  test("that cannot start is explained with its log, and leaves no bridge", async () => {
    set("broken");
    await expect(startEngine("shared", caller, folders)).rejects.toThrow(
      /no cgroups here.*did not start.*--privileged/s,
    );
    expect(events()).toEqual(["gone"]);
  });

  test("is not started for a user whom sudo refuses", async () => {
    const user = vi.spyOn(process, "getuid").mockReturnValue(1000);
    onTestFinished(() => user.mockRestore());
    writeFileSync(join(home, "sudo"), "#!/bin/sh\nexit 1\n");
    await expect(startEngine("shared", caller, folders)).rejects.toThrow("sudo did not grant it");
    expect(existsSync(folders.run)).toBe(false);
  });
});
