import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Validation } from "@cyclonedx/cyclonedx-library";
import { beforeAll, expect, test } from "vitest";
import { build, buildFlags, command, inspect, MINUTES, outputOf, ROOT, repository } from "./command.ts";
import { expectHeadlessToWork } from "./distribution.ts";

const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const [gui, headless] = [repository("matrix-gui"), repository("matrix")];
const args = ["debian-13", "--gui", "--headless", "--repository", gui, "--source", "https://code.example/me"];

beforeAll(async () => {
  expect(await build(args)).toHaveLength(2);
}, 20 * MINUTES);

test("an image has its four tags and its labels", async () => {
  const { RepoTags, Config } = await inspect(`${gui}:debian-13`);
  const [major, minor] = version.split(".");
  const tags = ["", `-v${major}`, `-v${major}.${minor}`, `-v${version}`].map((suffix) => `${gui}:debian-13${suffix}`);
  expect(RepoTags).toEqual(expect.arrayContaining(tags));
  expect(Config.Labels).toMatchObject({
    "org.label-schema.name": "baseimage-gui",
    "org.label-schema.schema-version": "1.0",
    "org.label-schema.vcs-url": "https://code.example/me",
    "org.label-schema.version": version,
    "org.opencontainers.image.base.name": "debian:13-slim",
    "org.opencontainers.image.version": version,
  });
  expect((await inspect(`${headless}:debian-13`)).Config.Labels["org.label-schema.name"]).toBe("baseimage");
});

test("building again runs nothing", async () => {
  const { status, stderr } = await command(["build", ...args, ...buildFlags]);
  expect(status).toBe(0);
  expect(stderr.match(/^\[layer .*/gm)).toEqual([expect.stringMatching(/\] unchanged$/)]);
  expect(stderr).not.toContain("] step ");
});

test("the headless flavour passes the test", () => expectHeadlessToWork(headless, "debian-13"), 3 * MINUTES);

test.each([
  [gui, ["libc6", "node-linux", "tigervnc-standalone-server", "fastify", "@novnc/novnc"], ["vitest", "commander"]],
  [headless, ["libc6", "node-linux", "tini"], ["tigervnc-standalone-server", "fastify"]],
])(
  "%s lists its packages in valid CycloneDX, and holds their licences",
  async (name, present, absent) => {
    const image = `${name}:debian-13`;
    const text = await outputOf(image, "cat", "/opt/base/share/doc/sbom.cdx.json");
    expect(await new Validation.JsonStrictValidator("1.5").validate(text)).toBeNull();
    const { components } = JSON.parse(text);
    const names = components.map((component) => component.name.replace(/^(node-linux)-.*/, "$1"));
    expect(names).toEqual(expect.arrayContaining(present));
    expect(names.filter((name) => absent.includes(name))).toEqual([]);

    const notices = (await outputOf(image, "find", "/opt/base/share/doc", "-size", "+0", "-printf", "%P\\n")).split(
      "\n",
    );
    const binaries = {
      "node-linux": "node/copyright",
      "@lydell/node-pty-linux": "node-pty/copyright",
      "@koromix/koffi-linux": "koffi/copyright",
    };
    const noticeOf = ({ purl, name, version }) =>
      purl.startsWith("pkg:deb/")
        ? `${name}/copyright`
        : (binaries[name.replace(/-(x64|arm64)$/, "")] ?? `npm/${name.replace("/", "+")}@${version}.txt`);
    expect(components.map(noticeOf).filter((file) => !notices.includes(file))).toEqual([]);
  },
  MINUTES,
);
