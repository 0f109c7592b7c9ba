import { connect } from "node:tls";
import { obfuscate } from "@baseimage-gui/rfb/password";
import { expect, test } from "vitest";
import { CLOSED, createContainer, readyContainer, runContainer } from "../support/container.ts";
import { ask, dial, enter, LOGIN, listeners, logIn, openSocket, secureUrl, wireOf } from "./clients.ts";

const SECURE = { SECURE_CONNECTION: 1 };
const dialTls = (port) => wireOf(connect({ port, host: "127.0.0.1", rejectUnauthorized: false }));

test.concurrent.for([
  ["ERROR: web authentication requires secure web access to be enabled.", LOGIN],
  [
    "ERROR: missing username or password for web authentication user",
    { ...SECURE, ...LOGIN, WEB_AUTHENTICATION_PASSWORD: "" },
  ],
  [
    "WEB_AUTHENTICATION_PASSWORD is longer than the 72 bytes",
    { ...SECURE, ...LOGIN, WEB_AUTHENTICATION_PASSWORD: "x".repeat(73) },
  ],
  ["no proxy is trusted to send it", { WEB_AUTHENTICATION_PROXY_HEADER: "Remote-User" }],
  ["WEB_TRUSTED_PROXIES is 'nginx'", { WEB_TRUSTED_PROXIES: "nginx" }],
  ["WEB_LISTENING_PORT and VNC_LISTENING_PORT are both 5900", { WEB_LISTENING_PORT: 5900 }],
  ["/config/.vncpass has 7 bytes", {}, { "/config/.vncpass": "secret\n" }],
  ["/config/.vncpass is not a regular file", {}, { "/config/.vncpass": { folder: true } }],
  [
    "web-privkey.pem is a link to a file that the container cannot see",
    SECURE,
    { "/config/certs/web-privkey.pem": { link: "/nowhere" } },
  ],
])("the container stops with: %s", async ([message, env, files]) => {
  const { code, log } = await runContainer({ env, files, app: "echo application ran" });
  expect([code, log]).toEqual([1, expect.stringContaining(message)]);
  expect(log).not.toContain("application ran");
});

test("the environment's account keeps its hash while its password stays, and replaces any other", async () => {
  const FILE = "/config/webauth-htpasswd";
  // The most that bcrypt reads, with what a program's input might lose.
  const password = ` $pä\\ß 🔑 '${"x".repeat(55)}" `;
  expect(Buffer.byteLength(password)).toBe(72);
  const container = await readyContainer({
    env: { ...LOGIN, WEB_AUTHENTICATION_PASSWORD: password, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 },
  });
  const restart = async () => {
    await container.stop();
    await (await container.start()).ready();
    expect((await logIn(container.url, "ada", password)).cookie).not.toBe("");
    return container.sh(`cat ${FILE}`);
  };
  const first = await container.sh(`stat -c '%u %a' ${FILE}; cat ${FILE}`);
  expect(first).toMatch(/^1000 600\nada:\$2y\$10\$.{53}$/);
  await container.sh(["htpasswd", "-vi", FILE, "ada"], { input: password });
  expect(`1000 600\n${await restart()}`).toBe(first);

  await container.sh(`htpasswd -bB ${FILE} ada other && htpasswd -bB ${FILE} bob other`);
  expect(await restart()).toMatch(/^ada:\$2y\$10\$.*\nbob:/);
  expect(container.log).toContain("Updated the password of user ada.");

  await container.sh(`echo 'ada:$2a$04$${"z".repeat(53)}' >${FILE}`);
  expect(await restart()).toMatch(/^ada:\$2y\$10\$/);
  await container.remove();
});

test("with no web port, the SSL tunnel still works, and the container is healthy", async () => {
  const container = await readyContainer({ env: { ...SECURE, WEB_LISTENING_PORT: -1 } });
  expect(container.log).toContain("Not listening for web connections.");
  expect(await enter(dialTls(container.port(5900)))).toBe("in");
  expect(await listeners(container, 5800)).toEqual([]);
  await container.sh("healthcheck");
  await container.remove();
});

test("with no VNC port, the page's socket still works", async () => {
  const container = await readyContainer({ env: { ...CLOSED, VNC_LISTENING_PORT: -1 } });
  expect(await enter((await openSocket(container.url)).wire, container.password)).toBe("in");
  expect(await listeners(container, 5900)).toEqual([]);
  await container.remove();
});

test(".vncpass_clear, as Windows saves it, beats the other sources, and guesses are limited for each client", async () => {
  const container = await readyContainer({
    env: { VNC_PASSWORD: "variable" },
    files: {
      "/config/.vncpass": obfuscate("previous"),
      "/config/.vncpass_clear": Buffer.from("\uFEFFlong-password \r\nwatcher\r\n", "utf16le"),
    },
  });
  const tryPassword = (password) => enter(dial(container.port(5900)), password);
  expect(container.log).toContain("Only the first 8 count");
  expect(await container.sh("ls -A /config | grep vncpass; stat -c '%u %a' /config/.vncpass")).toBe(
    ".vncpass\n1000 400",
  );
  await container.sh("printf 'long-pas\\nwatcher\\n' | vncpasswd -f | cmp - /config/.vncpass");
  expect([await tryPassword("long-pas"), await tryPassword("watcher")]).toEqual(["in", "in"]);
  expect(await tryPassword("variable")).toBe("The password is incorrect.");
  await container.waitForLog(/Authentication failure from [\d.]+ \(VNC\)\./);

  const guesses = await Promise.all(Array.from({ length: 12 }, () => tryPassword("previous")));
  expect(guesses.filter((answer) => answer.startsWith("Too many")).length).toBeGreaterThanOrEqual(6);
  // From inside, which is another client, a wrong answer is still looked at.
  const inside = await container.sh("printf 'RFB 003.008\\n\\002%016d' 0 | nc 127.0.0.1 5900");
  expect(inside).toContain("The password is incorrect.");
  await container.remove();
});

test("a /config of the original image opens in a locked-down container", async () => {
  const volume = await createContainer({
    files: {
      "/config": { folder: true, uid: 1234, gid: 1234 },
      "/config/webauth-htpasswd": { content: "old:$apr1$r31.....$HqJZimcKQFAMYayBlzkrA/\n", uid: 1234, gid: 1234 },
      "/config/certs": { folder: true, uid: 1234, gid: 1234, mode: 0o555 },
      "/config/certs/dhparam.pem": "ignored",
    },
    config: { Volumes: { "/config": {} } },
  });
  const container = await readyContainer({
    user: "1234:1234",
    env: { ...SECURE, ...LOGIN, VNC_PASSWORD: "secret" },
    host: { VolumesFrom: [volume.id], ReadonlyRootfs: true, CapDrop: ["ALL"], Tmpfs: { "/tmp": "noexec" } },
  });
  const url = secureUrl(container);
  for (const { cookie } of [await logIn(url), await logIn(url, "old", "myPassword")]) {
    expect((await ask(url, "/webdata.json", { headers: { cookie } })).status).toBe(200);
  }
  expect(await enter(dialTls(container.port(5900)), "secret")).toBe("in");
  await container.waitForLog("/config/certs cannot be written (EACCES).");
  await container.remove();
});
