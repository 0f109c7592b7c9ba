// `run` with files to open and in the background, and the commands for what it leaves running.
import { readFileSync } from "node:fs";
import { describe, test } from "vitest";
import { hostFolder } from "../storage/host.ts";
import { Container, docker } from "../support/container.ts";
import { images, repository } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";
import { buildFlags, command, json, MINUTES } from "./command.ts";
import { folderWith } from "./folder.ts";

const application = (script) =>
  folderWith({
    Dockerfile: `FROM ${images.applications}\nCOPY startapp.sh /\nENV KEEP_APP_RUNNING=1\n`,
    "startapp.sh": `#!/bin/sh\n${script}\n`,
  });
const QUICK = ["--fresh", "--port", "0", ...buildFlags];

function containerName(word) {
  const name = `${repository}-${process.pid}-${word}`;
  atEnd(() => command(["stop", name]));
  return name;
}

describe.concurrent("run", { timeout: 3 * MINUTES }, () => {
  test("detaches with a file open, which the application saves here", async ({ expect }) => {
    const [folder, name] = [application('exec mousepad "$@"'), containerName("notes")];
    const documents = await hostFolder(
      "printf dear >'my lettér'; printf other >second; chown -R 1026:100 .; chmod 755 .",
    );
    const options = ["-d", "--name", name, "--publish", "0:9091", "--publish", "0:53/udp", "-e", "DARK_MODE=x"];
    const started = await command(["run", folder, ...QUICK, ...options, "--json", "--", "my lettér"], {
      cwd: documents.path,
    });
    expect(started.status, started.stderr).toBe(0);
    const { url, password, container: id, ports, warnings } = JSON.parse(started.stdout);
    expect(started.stderr).toMatch(
      new RegExp(`${documents.path} is mounted[^]*USER_ID=1026[^]*DARK_MODE[^]*stop ${name}`),
    );
    expect(warnings).toEqual([expect.stringMatching(/^\[init\] WARNING: .*DARK_MODE/)]);
    expect(ports.map(({ address, container }) => `${address} ${container}`).sort()).toEqual(
      ["53/udp", "5800/tcp", "5900/tcp", "9091/tcp"].map((port) => `127.0.0.1 ${port}`),
    );
    expect((await fetch(url)).status).toBe(200);

    const container = Container.running(id);
    await container.until("xdotool getactivewindow getwindowname | grep -q 'my lett'");
    await container.sh("xdotool key End exclam ctrl+s");
    await expect.poll(() => readFileSync(`${documents.path}/my lettér`, "utf8")).toBe("dear!");

    expect((await json(["open", folder, "second"], { cwd: documents.path })).opened).toEqual([
      `/host${documents.path}/second`,
    ]);
    await container.until("wmctrl -l | grep -q second");
    const [missing, twin, log] = await Promise.all([
      command(["open", name, "/config/missing"]),
      command(["run", folder, ...QUICK, "--name", name]),
      command(["logs", name]),
    ]);
    expect(missing).toMatchObject({ status: 2, stderr: expect.stringContaining("exists neither") });
    expect(twin).toMatchObject({ status: 1, stderr: expect.stringMatching(/is taken by a container that is running/) });
    expect(log).toMatchObject({ status: 0, stdout: expect.stringContaining(`] password: ${password}`) });

    expect(await json(["stop", name])).toEqual({ name, removed: true });
    await expect(docker.getContainer(id).inspect()).rejects.toMatchObject({ statusCode: 404 });
    expect(await command(["stop", name])).toMatchObject({ status: 2, stderr: expect.stringContaining("no desktop") });
  });

  test("saves a file of a home folder, and sees nothing else there", async ({ expect }) => {
    const [folder, name] = [application('exec mousepad "$@"'), containerName("home")];
    const home = await hostFolder("printf dear >note; echo >secret; chown -R 1026:100 .");
    const { stdout, stderr } = await command(
      ["run", folder, ...QUICK, "-d", "--name", name, "--json", "--", `${home.path}/note`],
      { env: { HOME: home.path } },
    );
    expect(stderr).toContain("Only the file");
    const container = Container.running(JSON.parse(stdout).container);
    expect(await container.sh(`ls /host${home.path}`)).toBe("note");
    await container.until("xdotool getactivewindow getwindowname | grep -q note");
    await container.sh("xdotool key End exclam ctrl+s");
    await expect.poll(() => readFileSync(`${home.path}/note`, "utf8")).toBe("dear!");
  });

  test("fails rather than show an empty window for a file that the application cannot read", async ({ expect }) => {
    const { path } = await hostFolder("echo dear >note; chmod 600 note");
    const { status, stderr } = await command(["run", application("exec xclock"), ...QUICK, "--", `${path}/note`]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/ERROR: .*\(1000\) cannot read .*\n.*USER_ID/)]);
  });

  test.for([
    ["before its window", "", []],
    ["after its window", "xclock & xdotool search --sync --name xclock; sleep 0.5; kill $!", []],
    ["after its window, detached", "xclock & xdotool search --sync --name xclock; kill $!", ["-d"]],
  ])("fails with the log, if the application always crashes %s", async ([, script, options], { expect, task }) => {
    const name = containerName(task.id);
    const folder = application(`${script}\necho no such library; exit 9`);
    const { status, stderr } = await command(["run", folder, ...QUICK, "--name", name, ...options]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/\| .*no such library.*ERROR: .* at every start/s)]);
    await expect(docker.getContainer(name).inspect()).rejects.toMatchObject({ statusCode: 404 });
  });
});
