import { obfuscate } from "@baseimage-gui/rfb/password";
import { test } from "vitest";
import { openFileManager } from "../features/sockets.ts";
import { CLOSED, createContainer, readyContainer, runContainer } from "../support/container.ts";
import { passPassword } from "../viewer/page-client.ts";
import { ask, dial, enter, openSocket, socketStatus } from "./clients.ts";

const KEPT = "/config/.vncpass_generated";
const WRONG = "The password is incorrect.";
const atPort = (container, password) => enter(dial(container.port(5900)), password);
const restart = async (container) => {
  await container.stop();
  await (await container.start()).ready();
};

test.concurrent("the password is kept, hidden, printed at every start, and replaced once its file is deleted", async ({
  expect,
}) => {
  const container = await readyContainer({ env: { ...CLOSED, WEB_FILE_MANAGER: 1, WEB_BASE_PATH: "desk" } });
  const { password } = container;
  expect(password).toMatch(/^[2-9A-HJ-NP-Za-km-np-z]{8}$/);
  expect(await container.sh(`cat ${KEPT}; stat -c '%u %a' ${KEPT}`)).toBe(`${password}\n1000 400`);
  const { headers } = await passPassword(container.url, password);
  const files = await openFileManager(container, { headers });
  expect((await files.names("/config")).filter((name) => /vncpass|webauth/.test(name))).toEqual([]);
  expect((await files.ask("download", KEPT)).error).toBeDefined();

  // As an editor on Windows would leave it.
  await container.put({ [KEPT]: `\uFEFF${password} \r\n` });
  await restart(container);
  expect(container.log).toContain(`password: ${password} - or open http://localhost:5800/desk/#password=${password}\n`);
  expect(await socketStatus(container.url, "/ws-links", headers)).toBe(101);

  await container.sh(`rm ${KEPT}`);
  await restart(container);
  expect([await atPort(container, password), await atPort(container, container.password)]).toEqual([WRONG, "in"]);
  expect(await socketStatus(container.url, "/ws-links", headers)).toBe(401);
});

test.concurrent("a password of one's own takes its place on the same volume, and gives it back", async ({ expect }) => {
  const volume = await createContainer();
  const startWith = (env) => readyContainer({ env: { ...CLOSED, ...env }, host: { VolumesFrom: [volume.id] } });
  const first = await startWith({ VNC_PASSWORD: "" });
  const { headers } = await passPassword(first.url, first.password);
  await first.stop();
  const second = await startWith({ VNC_PASSWORD: "mine" });
  expect(second.log).not.toContain(first.password);
  expect([await atPort(second, first.password), await atPort(second, "mine")]).toEqual([WRONG, "in"]);
  expect(await socketStatus(second.url, "/ws-links", headers)).toBe(401);
  await second.stop();
  const third = await startWith({
    VNC_PASSWORD: '""',
    VNC_PASSWORD_FILE: "",
    OPEN_ACCESS: "",
    WEB_PUBLIC_URL: "https://nas.example/desk",
  });
  expect(third.log).toContain(`or open https://nas.example/desk/#password=${first.password}\n`);
});

const obfuscated = obfuscate("mine");
test.concurrent.for([
  [
    "VNC_PASSWORD_FILE",
    { VNC_PASSWORD_FILE: "/run/secrets/vnc_password" },
    { "/run/secrets/vnc_password": "\uFEFFmine \r\n" },
  ],
  [
    "that beside the image's own",
    { VNC_PASSWORD_FILE: "/pw" },
    { "/pw": "mine", "/etc/cont-env.d/VNC_PASSWORD": "image" },
  ],
  ["the variable beside an empty file", { VNC_PASSWORD: "mine" }, { "/config/.vncpass": "" }],
  [
    "the X server's -rfbauth",
    { XVNC_SERVER_CUSTOM_PARAMS: "-SecurityTypes VncAuth -rfbauth /pw" },
    { "/pw": obfuscated },
  ],
  ["its -Password", { XVNC_SERVER_CUSTOM_PARAMS: `-Password=${obfuscated.toString("hex")}`, OPEN_ACCESS: 1 }],
])("%s guards both ports", async ([, env, files], { expect }) => {
  const container = await readyContainer({ env: { ...CLOSED, ...env }, files });
  expect(container.password).toBeUndefined();
  expect([await atPort(container, "other"), await atPort(container, "mine")]).toEqual([WRONG, "in"]);
  const { headers } = await passPassword(container.url, "mine");
  expect(await Promise.all([{}, headers].map((each) => socketStatus(container.url, "/ws-links", each)))).toEqual([
    401, 101,
  ]);
  await container.remove();
});

test.concurrent.for([
  ["an empty .vncpass", { files: { "/config/.vncpass": "" } }],
  ["an X server that is told to ask for nothing", { env: { XVNC_SERVER_CUSTOM_PARAMS: "-SecurityTypes=None" } }],
  ["no web server", { files: { "/etc/services.d/nginx/disabled": "" } }],
  ["OPEN_ACCESS=0 over the image's own", { env: { OPEN_ACCESS: 0 }, files: { "/etc/cont-env.d/OPEN_ACCESS": "1" } }],
  ["a /config that takes no file", { env: { TAKE_CONFIG_OWNERSHIP: 0 }, host: { Tmpfs: { "/config": "ro" } } }],
  [
    "a locked-down container",
    { user: "1234:1234", host: { ReadonlyRootfs: true, CapDrop: ["ALL"], Tmpfs: { "/tmp": "noexec" } } },
  ],
])("with %s, the generated password is asked for", async ([, options], { expect }) => {
  const container = await readyContainer({ ...options, env: { ...CLOSED, ...options.env } });
  expect([await atPort(container), await atPort(container, container.password)]).toEqual(["asked", "in"]);
  await container.remove();
});

test.concurrent("a packager can set OPEN_ACCESS", async ({ expect }) => {
  const container = await readyContainer({ env: CLOSED, files: { "/etc/cont-env.d/OPEN_ACCESS": "1" } });
  expect([container.password, await atPort(container), await socketStatus(container.url, "/ws-links")]).toEqual([
    undefined,
    "in",
    101,
  ]);
  await container.sh(`test ! -e ${KEPT}`);
});

test.concurrent("root prints nothing else that the application has put in the file's place", async ({ expect }) => {
  const secret = { content: "Abcd2345", mode: 0o600 };
  for (const files of [
    { [KEPT]: "Abcd2345\x1b[2J" },
    { [KEPT]: { link: "/root/own", uid: 1000 }, "/root/own": secret },
  ]) {
    const { code, log } = await runContainer({ env: CLOSED, files });
    expect([code, log]).toEqual([1, expect.stringContaining(`ERROR: ${KEPT}`)]);
    expect(log).not.toContain("Abcd2345");
  }
});

test.concurrent("a stranger's page token does not unlock the owner's cookie, and a new password ends sessions", async ({
  expect,
}) => {
  const container = await readyContainer({ env: CLOSED, files: { "/config/.vncpass_clear": "mine" } });
  const { headers, closed } = await passPassword(container.url, "mine");
  const fromNeighbour = async (tokenOf) => {
    const { pageToken } = JSON.parse((await ask(container.url, "/webdata.json", { headers: tokenOf })).text);
    return socketStatus(container.url, `/ws-links?token=${pageToken}`, { ...headers, origin: "http://127.0.0.1:1" });
  };
  expect([await fromNeighbour({}), await fromNeighbour(headers)]).toEqual([403, 101]);
  await container.sh(
    "echo changed | vncpasswd -f >/config/new; chown app /config/new; mv /config/new /config/.vncpass",
  );
  expect(await closed).toBe(4401);
  expect(await socketStatus(container.url, "/ws-links", headers)).toBe(401);
});

test.concurrent("a session that expires takes its socket with it", async ({ expect }) => {
  const FILE = "/config/webauth-sessions-of-vnc-password.json";
  const container = await readyContainer({ env: CLOSED });
  const { headers } = await passPassword(container.url, container.password);
  const stored = JSON.parse(await container.sh(`cat ${FILE}`));
  expect(stored).toMatchObject({ version: 1, sessions: [{ user: "control", credential: "" }] });
  stored.sessions[0].expires = Date.now() + 12_000;
  await container.put({ [FILE]: JSON.stringify(stored) });
  await container.sh("svc restart web");
  expect(await (await openSocket(container.url, "/ws-links", headers)).closed).toBe(4401);
  expect(await socketStatus(container.url, "/ws-links", headers)).toBe(401);
});
