import { beforeAll, expect, test } from "vitest";
import { createContainer, readyContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { command, json } from "./command.ts";

let container;
let name = "";
let version = "";
const row = async (...args) => (await json(["ls", ...args])).find((desktop) => desktop.name === name);

beforeAll(async () => {
  container = await createContainer({
    image: images.gui,
    files: { "/etc/cont-env.d/APP_NAME": "Fleet \x1b[31medit" },
    env: { SECURE_CONNECTION: 1, WEB_AUTHENTICATION: 1, WEB_API_TOKEN: "a-token-for-the-fleet-test" },
  });
  await (await container.start()).ready();
  name = (await container.handle.inspect()).Name.slice(1);
  version = (await command(["--version"])).stdout.trim();
});

test("ls shows a container by what its own files set, with its name made harmless", async () => {
  expect(await row()).toEqual({
    name,
    application: "Fleet \x1b[31medit",
    baseVersion: version,
    health: expect.stringMatching(/^(starting|healthy)$/),
    url: container.url.replace("http:", "https:"),
  });
  expect((await command(["ls"])).stdout).toMatch(new RegExp(`^${name} +Fleet  \\[31medit +${version} `, "m"));
});

test("ls URL needs the token and the certificate, and says so", async () => {
  const url = container.url.replace("http:", "https:");
  const ask = async (token, ...args) => (await json(["ls", ...args, url], { env: { WEB_API_TOKEN: token } }))[0];
  const token = "a-token-for-the-fleet-test";
  expect(await ask(token, "--insecure")).toMatchObject({ baseVersion: version, health: "up" });
  expect((await ask("", "--insecure")).error).toContain("set WEB_API_TOKEN");
  expect((await ask(token)).error).toContain("--insecure");
  expect(await ask(token, "--insecure", "--outdated")).toBeUndefined();
  expect(await ask(token, "--insecure", "--outdated", "999")).toMatchObject({ name: url });
});

test("a stopped container needs --all", async () => {
  await container.stop();
  expect(await row()).toBeUndefined();
  expect(await row("--all", "--outdated", "999")).toMatchObject({ health: "exited", url: null });
});

test("ls sends the token over plain HTTP only to loopback, unless it is told to", async () => {
  const env = {
    WEB_AUTHENTICATION: 1,
    WEB_AUTHENTICATION_ALLOW_INSECURE: 1,
    WEB_API_TOKEN: "a-token-for-the-fleet-test",
  };
  const plain = await readyContainer({ image: images.gui, env });
  const ask = async (...args) => (await json(["ls", ...args], { env: { WEB_API_TOKEN: env.WEB_API_TOKEN } }))[0];
  // It leads to this machine, but nothing in its spelling promises that.
  const elsewhere = plain.url.replace("127.0.0.1", "0.0.0.0");
  expect((await ask(elsewhere)).error).toContain("--token-over-http");
  for (const args of [[plain.url], [elsewhere, "--token-over-http"]]) expect((await ask(...args)).health).toBe("up");
});
