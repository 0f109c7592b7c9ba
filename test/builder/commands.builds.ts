import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { engine } from "../support/images.ts";
import { buildFlags, COMMAND, command, debian13, json, MINUTES, start, startCommand, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

let base = "";
beforeAll(async () => {
  base = await debian13();
}, 15 * MINUTES);

const application = (script) =>
  folderWith({ Dockerfile: `FROM ${base}\nCOPY startapp.sh /\n`, "startapp.sh": `#!/bin/sh\n${script}\n` });
const isGone = (id) => expect(engine.docker.getContainer(id).inspect()).rejects.toMatchObject({ statusCode: 404 });

describe.concurrent("usage", { timeout: MINUTES }, () => {
  test.each([
    [["build"], "Give one of the three"],
    [["build", "debian-99"], "Choose from debian-10"],
    [["build", "--base", "debian"], "Add --tag"],
    [["build", "debian-13", "--platform", "mips"], "The platforms are"],
    [["build", "debian-13", "--push"], "needs a repository of yours"],
    [["new", "a;b"], "is no package's name"],
    [["test", "./no-such-folder"], "holds no Dockerfile"],
  ])("%j exits with 2, and explains in words and in JSON", async (args, words) => {
    const { status, stdout, stderr } = await command([...args, "--json"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
    expect(Object.values(JSON.parse(stdout).error).join(" ")).toContain(words);
  });

  test("without an engine, build exits with 3 and doctor says what to do", async () => {
    const env = { DOCKER_HOST: `unix://${folderWith()}/none.sock` };
    expect(await command(["build", "debian-13"], { env })).toMatchObject({ status: 3, stdout: "" });
    expect(await command(["doctor"], { env })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^problem +engine +No container engine answers.*\n +Install Docker/),
    });
    expect((await json(["doctor"])).findings[0]).toMatchObject({ name: "engine", status: "ok" });
  });
});

describe("a build", { timeout: 3 * MINUTES }, () => {
  const failing = () =>
    folderWith({ Dockerfile: `FROM ${base}\nRUN echo earlier\nRUN echo the $((6 * 7)) cause; exit 7\n` });

  test("that fails shows the failing step's own output, in plain lines", async () => {
    const { status, stderr } = await command(["test", failing(), ...buildFlags]);
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /\n\n {2}\| the 42 cause\nERROR: .* failed at step 3\/3, RUN echo .* exited with status 7\./,
    );
    expect(stderr).toBe(stripVTControlCharacters(stderr));
  });

  test("on a terminal is drawn in place", async () => {
    const line = `stty cols 100 rows 30; "${process.execPath}" "${COMMAND}" test ${failing()} ${buildFlags.join(" ")}`;
    const { stdout } = await start("script", ["-qec", line, "/dev/null"], { env: { TERM: "xterm" } }).ended;
    expect(stdout).toContain("\x1b[2K");
    expect(stripVTControlCharacters(stdout)).toMatch(/step 3\/3.*✗ folder.*the 42 cause/s);
  });

  test("gets the proxies of Docker's config.json, unless --build-arg has others", async () => {
    const proxies = { default: { httpProxy: "http://proxy.test:3128", noProxy: ".home" } };
    const env = { DOCKER_CONFIG: folderWith({ "config.json": JSON.stringify({ proxies }) }) };
    const folder = folderWith({ Dockerfile: `FROM ${base}\nRUN echo "$http_proxy $HTTP_PROXY $no_proxy"; exit 1\n` });
    const { stderr } = await command(["test", folder, "--build-arg", "HTTP_PROXY=own"], { env });
    expect(stderr).toContain("| http://proxy.test:3128 own .home\n");
  });

  test("is not listed by ls, and leaves no container when it is interrupted", async () => {
    const folder = folderWith({ Dockerfile: `FROM ${base}\nRUN echo "in $(hostname)."; sleep 600\n` });
    const run = startCommand(["test", folder, "--verbose"]);
    const [, id] = await run.printed(/in (\w{12})\./);
    const { Name } = await engine.docker.getContainer(id).inspect();
    expect((await json(["ls", "--all", "--timeout", "1"])).map(({ name }) => `/${name}`)).not.toContain(Name);
    run.child.kill("SIGINT");
    expect((await run.ended).status).toBe(130);
    // The engine removes it once it sees that the client has gone.
    await engine.docker
      .getContainer(id)
      .wait({ condition: "removed" })
      .catch(() => {});
    await isGone(id);
  });
});

describe("new and run", { timeout: 8 * MINUTES }, () => {
  test("a new folder runs, serves its page and its screen, and is removed at Ctrl-C", async () => {
    const cwd = folderWith();
    await json(["new", "xterm"], { cwd });
    await succeed("docker-compose", ["--file", "xterm/compose.yaml", "config"], { cwd });
    const run = startCommand(
      ["run", "./xterm", "--fresh", "--build-arg", `BASE=${base}`, "--port", "0", "--json", ...buildFlags],
      { cwd },
    );
    onTestFinished(() => run.child.kill() && run.ended);
    const { url, vnc, container } = JSON.parse((await run.printed(/^\{.*\}$/m))[0]);
    expect(await (await fetch(new URL("webdata.json", url))).json()).toMatchObject({ applicationName: "XTerm" });
    const socket = connect(vnc.split(":")[1], "127.0.0.1");
    expect(String(await once(socket, "data"))).toBe("RFB 003.008\n");
    socket.destroy();
    const { NetworkSettings, Mounts } = await engine.docker.getContainer(container).inspect();
    expect(
      Object.values(NetworkSettings.Ports)
        .flat()
        .map(({ HostIp }) => HostIp),
    ).toEqual(["127.0.0.1", "127.0.0.1"]);

    run.child.kill("SIGINT");
    expect((await run.ended).status).toBe(0);
    await isGone(container);
    await expect(engine.docker.getVolume(Mounts[0].Name).inspect()).rejects.toMatchObject({ statusCode: 404 });
  });

  test("a port that is taken is explained", async () => {
    const server = createServer();
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close());
    const { status, stderr } = await command(["run", base, "--fresh", "--port", String(server.address().port)]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/The port is taken.*\n.*--port/)]);
  });
});

describe("test", { timeout: 3 * MINUTES }, () => {
  async function failureOf(folder, ...args) {
    const screenshot = join(folderWith(), "shot.png");
    const { status, stdout } = await command([
      "test",
      folder,
      "--json",
      "--screenshot",
      screenshot,
      ...buildFlags,
      ...args,
    ]);
    expect(status, stdout).toBe(1);
    const report = JSON.parse(stdout);
    return { ...report, log: report.log.join("\n"), failed: report.checks.at(-1) };
  }

  test("fails an application that crashes, with its log", async () => {
    const { problem, log } = await failureOf(application("echo no such library; exit 9"));
    expect(problem.what).toContain("the container exited with status 9");
    expect(log).toContain("no such library");
  });

  test("fails an image whose packager forgot /startapp.sh", async () => {
    const { log } = await failureOf(folderWith({ Dockerfile: `FROM ${base}\nRUN set-cont-env APP_NAME None\n` }));
    expect(log).toContain("/startapp.sh is missing");
  });

  test("fails an application without a window, and saves the screen all the same", async () => {
    const { failed, screenshot } = await failureOf(application("exec sleep 600"), "--timeout", "1");
    expect(failed).toEqual({ name: "window", passed: false, detail: "the screen is empty" });
    expect(readFileSync(screenshot).toString("latin1", 1, 4)).toBe("PNG");
  });

  test("fails an application that has to be killed, having followed it to other ports", async () => {
    const folder = application("trap '' TERM\n/.baseimage-gui-probe stand-in &\nwhile :; do sleep 1; done");
    const settings = ["SERVICES_GRACETIME=200", "WEB_LISTENING_PORT=8080", "VNC_LISTENING_PORT=-1"];
    const { checks } = await failureOf(folder, "--settle", "0", ...settings.flatMap((setting) => ["-e", setting]));
    expect(Object.fromEntries(checks.map(({ name, detail }) => [name, detail]))).toMatchObject({
      web: "HTTP 200 on port 8080",
      vnc: "turned off",
      stop: "a process ignored SIGTERM and had to be killed",
    });
  });
});
