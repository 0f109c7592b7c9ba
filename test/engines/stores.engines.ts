// Every command on Docker's containerd store and on Podman, and what one publishes as the other's base.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { connect, Session } from "@baseimage-gui/builder";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { obtain } from "../../packages/host/builder/src/build/upstream.ts";
import { publish } from "../../packages/host/builder/src/publish/publish.ts";
import { COMMAND, command, json, ROOT, start, startCommand, succeed } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { startRegistry } from "../builder/registry.ts";
import { emulate, inRoot, makeRoot, startDocker, startMirror, startPodman, TESTER } from "./servers.ts";

const ARCHITECTURES = ["amd64", "arm64"];
const NETWORK = ["--network", "host"];
const engines = {};
let mirror;
let registry;
let stopRegistry;

const docker = (...args) => succeed(...inRoot("docker", "--host", "unix:///srv/docker/socket", ...args));

function use(name) {
  vi.stubEnv("DOCKER_HOST", engines[name].address);
  return connect();
}

/** Debian's image cannot be pulled here, so the mirror gets a bootstrapped one for each architecture. */
async function fillMirror() {
  const name = `${mirror}/library/debian:13-slim`;
  const tags = await (await fetch(`http://${mirror}/v2/library/debian/tags/list`)).json();
  if (tags.tags?.includes("13-slim")) return;
  const session = new Session(await use("Docker"), { offline: true });
  const members = ARCHITECTURES.map((architecture) => ({ architecture, name: `${name}-${architecture}` }));
  const roots = await Promise.all(ARCHITECTURES.map((name) => obtain(session, "debian:13-slim", name)));
  for (const [index, { Id }] of roots.entries()) await docker("tag", Id, members[index].name);
  await publish(session, members, [name]);
  await docker("rmi", ...members.map(({ name }) => name));
}

beforeAll(async () => {
  await makeRoot();
  await emulate();
  mirror = await startMirror();
  engines.Docker = { address: await startDocker({ "registry-mirrors": [`http://${mirror}`] }) };
  await fillMirror();
  registry = await startRegistry((stop) => (stopRegistry = stop));
  vi.stubEnv("DOCKER_CONFIG", registry.configFor("right"));
});

afterAll(async () => {
  await stopRegistry?.();
  vi.unstubAllEnvs();
});

async function expectOneFormat(name, reference) {
  const { mediaType, config, layers } = await registry.manifest(name, reference);
  expect(mediaType).toBe("application/vnd.docker.distribution.manifest.v2+json");
  expect(config.mediaType).toBe("application/vnd.docker.container.image.v1+json");
  for (const layer of layers)
    expect(layer.mediaType).toMatch(/^application\/vnd.docker.image.rootfs.diff.tar(.gzip)?$/);
}

function testCommands(name) {
  const base = "engines/baseimage-gui:debian-13";
  let folder;

  test("doctor finds no problem", async () => {
    await use(name);
    const { findings } = await json(["doctor"]);
    expect(findings.filter(({ status }) => status === "problem")).toEqual([]);
    expect(findings[0].detail).toMatch(name === "Docker" ? /^Docker 26\./ : /^Podman 5\./);
  });

  test("build makes the base and pushes it in one format; a second build has nothing to do", async () => {
    const args = ["build", "debian-13", "--repository", "engines/baseimage-gui", ...NETWORK];
    const { images } = await json(args);
    expect((await json(args)).images).toEqual(images);
    const repository = name.replace(/\W+/g, "-").toLowerCase();
    await json(["build", "debian-13", "--repository", `${registry.host}/${repository}`, "--push", ...NETWORK]);
    for (const tag of await registry.tags(repository)) await expectOneFormat(repository, tag);
    expect(await registry.tags(repository)).toContain("debian-13");
  });

  test("new writes a folder that passes test", async () => {
    folder = join(folderWith(), "xterm");
    await json(["new", "xterm", "--base", base, "--folder", folder, ...NETWORK]);
    const screenshot = join(ROOT, `test-results/engines/${name}.png`);
    const { checks } = await json(["test", folder, "--screenshot", screenshot, ...NETWORK]);
    expect(checks.filter(({ passed }) => passed).map(({ name }) => name)).toEqual(
      expect.arrayContaining(["window", "stop"]),
    );
  });

  test("run serves it, ls lists it alone, and Ctrl-C removes it but for its files", async () => {
    const documents = `${folderWith({ note: "" })}:/storage`;
    const run = startCommand(["run", folder, "--port", "0", "--json", "-v", documents, ...NETWORK]);
    onTestFinished(() => run.child.kill() && run.ended);
    const { url } = JSON.parse((await run.printed(/^\{.*\}$/m))[0]);
    expect(await (await fetch(new URL("webdata.json", url))).json()).toMatchObject({ applicationName: "XTerm" });

    const slow = folderWith({ Dockerfile: `FROM ${base}\nRUN echo building-$((6 * 7)) && sleep 600\n` });
    const build = startCommand(["test", slow, "--verbose", ...NETWORK]);
    onTestFinished(() => build.child.kill() && build.ended);
    await build.printed(/building-42/);
    expect(await json(["ls", "--all"])).toMatchObject([{ application: "XTerm", url: url.split("#")[0] }]);

    run.child.kill("SIGINT");
    expect(await run.ended).toMatchObject({ status: 0 });
    expect(await json(["ls", "--all"])).toEqual([]);

    const copy = folderWith();
    await json(["data", "copy", folder, copy]);
    expect(await succeed("cat", [`${copy}/config/.vncpass_generated`])).toBe(`${url.split("=")[1]}\n`);
    await json(["data", "rm", folder]);
    expect(await json(["data", "ls"])).toEqual([]);
  });

  test.for([["/config"], ["/storage", "--fresh"]])(
    "run by a user saves in their folder at %s, and it stays theirs",
    async ([target, ...more]) => {
      const documents = folderWith({ letter: "dear\n" });
      await succeed("chown", ["-R", `${TESTER}:${TESTER}`, documents, dirname(folder)]);
      // The capability stands for access to the engine's socket and to this repository.
      const user = [`--reuid=${TESTER}`, `--regid=${TESTER}`, "--clear-groups"];
      const access = ["--inh-caps=+dac_override", "--ambient-caps=+dac_override"];
      const args = ["run", folder, ...more, "--port", "0", "--json", "-v", `${documents}:${target}`, ...NETWORK];
      const run = start("setpriv", [...user, ...access, process.execPath, COMMAND, ...args]);
      onTestFinished(() => run.child.kill() && run.ended);
      const [, container] = await run.printed(/"container":"(\w+)"/);
      const Cmd = ["sh", "-c", `cat ${target}/letter >${target}/answer`];
      const exec = await (await connect()).docker
        .getContainer(container)
        .exec({ Cmd, User: "app", AttachStdout: true });
      await text(await exec.start({}));
      run.child.kill("SIGINT");
      expect(await run.ended).toMatchObject({ status: 0, stderr: expect.not.stringContaining("cannot write") });
      const files = ["letter", "answer"].map((name) => join(documents, name));
      expect(await succeed("stat", ["--printf=%u:%g %s,", ...files])).toBe(`${TESTER}:${TESTER} 5,`.repeat(2));
    },
  );

  test("a failed build names its step", async () => {
    const { status, stderr } = await command(["test", folderWith({ Dockerfile: `FROM ${base}\nRUN exit 7\n` })]);
    expect(stderr).toMatch(/failed at step 2\/\d, RUN exit 7: .*\b7\b/);
    expect(status).toBe(1);
  });
}

function testClean(name) {
  test("clean removes what builds kept, and leaves the base", async () => {
    const { docker } = await use(name);
    expect((await json(["clean"])).removed).not.toEqual([]);
    const names = (await docker.listImages()).flatMap(({ RepoTags }) => RepoTags ?? []);
    expect(names.filter((name) => name.includes("baseimage-gui-cache"))).toEqual([]);
    expect((await json(["test", "engines/baseimage-gui:debian-13"])).passed).toBe(true);
  });
}

describe("Docker on the containerd store", () => {
  testCommands("Docker");

  test("the release script builds, boots and publishes both flavours for both architectures", async () => {
    await use("Docker");
    const repository = `${registry.host}/release/baseimage-gui`;
    await succeed(process.execPath, ["scripts/release.mjs", "debian-13", "--repository", repository, ...NETWORK]);
    const { images } = JSON.parse(readFileSync(join(ROOT, "test-results/release/debian-13.json"), "utf8"));
    expect(images).toHaveLength(4);

    for (const name of ["release/baseimage-gui", "release/baseimage"]) {
      const { manifests } = await registry.manifest(name, "debian-13");
      expect(manifests.map(({ platform }) => platform.architecture)).toEqual(ARCHITECTURES);
      for (const { digest } of manifests) await expectOneFormat(name, digest);
    }
    for (const { id, architecture } of images) {
      const args = ["--rm", "--platform", `linux/${architecture}`, id];
      expect(await docker("run", ...args, "dpkg", "--print-architecture")).toBe(`${architecture}\n`);
    }
  });

  test("a base that lacks the architecture is refused by name", async () => {
    await use("Docker");
    const args = ["--base", `${registry.host}/docker:debian-13`, "--tag", "never", "--platform", "arm64"];
    expect((await command(["build", ...args, ...NETWORK])).stderr).toContain("does not exist for arm64");
  });

  testClean("Docker");
});

describe.each([
  ["Podman as root", false],
  ["Podman without root", true],
])("%s", (name, isRootless) => {
  beforeAll(async () => {
    engines[name] = await startPodman(isRootless, mirror);
  });

  testCommands(name);

  test.each(["docker", "release/baseimage-gui"])(
    "podman builds on Docker's %s, with its health check",
    async (base) => {
      const { podman } = engines[name];
      const folder = folderWith({ Dockerfile: `FROM ${registry.host}/${base}:debian-13\nRUN touch /made\n` });
      await succeed("chmod", ["a+rwx", folder]);
      const login = ["--creds", "me:right"];
      await podman("build", ...login, ...NETWORK, "--format", "docker", "--tag", "derived", folder);
      const [{ Config, Healthcheck = Config.Healthcheck }] = JSON.parse(await podman("image", "inspect", "derived"));
      expect(Healthcheck.Test).toEqual(["CMD", "/opt/base/bin/healthcheck"]);
      await podman("save", "--output", join(folder, "derived.tar"), "derived");
      await podman("push", ...login, "derived", `${registry.host}/derived:1`);
      await podman("rmi", "derived", `${registry.host}/${base}:debian-13`);
    },
  );

  testClean(name);
});
