import { test } from "vitest";
import { CLOSED, readyContainer, runContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { inOrder, run, script, service } from "./support.ts";

const MOST_LINES = 30;
const app = "echo from the app; exec sleep infinity";
const linesOf = (log) => log.trimEnd().split("\n");
const desktop = (options) => ({ image: images.gui, ports: [], ...options });

test.concurrent("a start, a stop and a restart say what matters, in few lines", async ({ expect }) => {
  const container = await readyContainer(desktop({ app, env: CLOSED }));
  for (const isRestart of [false, true]) {
    if (isRestart) await (await container.start()).ready();
    await container.waitForLog("from the app");
    const { log } = container;
    const lines = [
      "│ Base Image Version: ",
      " all container initialization scripts executed.",
      "user id 1000 and group id 1000",
      `password: ${container.password} - or open http://localhost:5800/#password=${container.password}\n`,
      "switched on: links, picture encoder, pointer lock.",
      "web page: http://HOST:5800/ (port 5800 of the container), with the VNC password.",
      "VNC: port 5900 of the container, with a password, not encrypted.\n",
      "Listening for HTTP connections on port 5800.",
      "[app         ] from the app",
    ];
    expect(inOrder(log, lines)).toEqual(lines);
    expect(log).not.toContain("WARNING");
    expect(linesOf(log).length, log).toBeLessThanOrEqual(MOST_LINES);
    expect(await container.stop()).toBe(0);
    expect(container.log).not.toMatch(/loading|executing|terminated|service '(?!app')|\[(xvnc|openbox)/);
    expect(linesOf(container.log.slice(log.length)).length, container.log).toBeLessThanOrEqual(6);
  }
});

test.concurrent("with everything on, it is as short and tells no secret; a crash is still news", async ({ expect }) => {
  const switches =
    `SECURE_CONNECTION WEB_AUTHENTICATION WEB_AUDIO WEB_FILE_MANAGER WEB_TERMINAL WEB_NOTIFICATION WEB_API
    DARK_MODE VNC_LOCALHOST_ONLY`.split(/\s+/);
  const secrets = {
    WEB_AUTHENTICATION_PASSWORD: "c0rrect horse",
    VNC_PASSWORD: "sesame",
    WEB_API_TOKEN: "t".repeat(32),
  };
  const env = {
    ...Object.fromEntries(switches.map((name) => [name, 1])),
    ...secrets,
    WEB_AUTHENTICATION_USERNAME: "ada",
    WEB_LISTENING_PORT: 8443,
    WEB_BASE_PATH: "desk/",
  };
  const container = await readyContainer(desktop({ app, env }));
  await container.waitForLog(/(Generated a self-signed.*){2}/s);
  const { log } = container;
  expect(linesOf(log).length, log).toBeLessThanOrEqual(MOST_LINES);
  expect(log).toMatch(
    "switched on: dark mode, encryption, login, API, file manager, links, notifications, picture encoder, pointer lock, share links, sound, terminal.",
  );
  expect(log).toContain("web page: https://HOST:8443/desk/ (port 8443 of the container), with login for 'ada'.");
  expect(log).toContain("VNC: port 5900 of the container, on its localhost only, with a password, in an SSL tunnel.");
  for (const secret of Object.values(secrets)) expect(log).not.toContain(secret);
  await container.sh("kill -KILL $(pidof openbox)");
  await container.waitForLog(/service 'openbox' exited \(got signal SIGKILL\).*restarting service 'openbox'/s);
});

test.concurrent.for([
  [
    { env: { WEB_LOCALHOST_ONLY: 1, VNC_LISTENING_PORT: -1, VNC_PASSWORD: "sesame" } },
    /http:\/\/localhost:5800\/ .*localhost only\), with the VNC password\.\n.*VNC: closed, since VNC_LISTENING_PORT is -1\.\n/,
  ],
  [
    { env: { XVNC_SERVER_CUSTOM_PARAMS: "-rfbport=5901" }, files: { "/etc/services.d/nginx/disabled": "" } },
    /service 'nginx' is disabled.*web page: closed, since the service 'web' is off.*VNC: .* which may change that/s,
  ],
])("no way in is promised that is not there: %j", async ([options, pattern], { expect }) => {
  expect((await runContainer(desktop({ app: "true", ...options }))).log).toMatch(pattern);
});

test.concurrent("what a packager has added or changed is logged, and nothing else", async ({ expect }) => {
  const { log } = await run({
    app: "true",
    env: { APP_NICENESS: 5 },
    files: {
      "/etc/cont-env.d/APP_NAME": "Mine",
      "/etc/cont-env.d/OWN": script("echo value"),
      "/etc/cont-init.d/10-pkgs-mirror.sh": script("true"),
      "/etc/cont-init.d/10-set-tmp-dir-perms.sh": script(": built-in\ntrue"),
      "/etc/cont-init.d/50-own.sh": script("true"),
      "/etc/cont-finish.d/50-last.sh": script("true"),
      "/etc/services.d/logrotate/disabled": "1",
      ...service("own", { run: script("exec sleep infinity") }),
    },
  });
  const named = (pattern) => [...log.matchAll(pattern)].map(([, name]) => name);
  expect(named(/(\w+): loading\.\.\./g)).toEqual(["APP_NAME", "OWN"]);
  // The original image's tests look for the first of these whenever a niceness is set.
  const scripts = ["10-check-app-niceness", "10-pkgs-mirror", "10-set-tmp-dir-perms", "50-own", "50-last"];
  expect(named(/(\S+)\.sh: executing\.\.\./g)).toEqual(scripts);
  expect(named(/(\S+)\.sh: terminated successfully\./g)).toEqual(scripts);
  expect(named(/loading service '(\w+)'/g)).toEqual(["logrotate", "own"]);
  expect(log).toMatch(/starting service 'own'.*stopping service 'own'.*service 'own' exited/s);
});

test.concurrent("a built-in step that warns or fails is logged in full", async ({ expect }) => {
  const env = { SECURE_CONNECTION: 1, SECURE_CONNECTION_VNC_METHOD: "ssl", WEB_LISTENING_PORT: 5900 };
  const { log } = await runContainer(desktop({ env }));
  expect(log.match(/10-\w+\.sh: (executing|WARNING|ERROR|terminated.*)/g)).toEqual([
    ...["executing", "WARNING", "terminated successfully."].map((text) => `10-certs.sh: ${text}`),
    ...["executing", "ERROR", "terminated with error 1."].map((text) => `10-nginx.sh: ${text}`),
  ]);
});

test.concurrent("a headless start is short, and debug mode gives the rest however it is set", async ({ expect }) => {
  const ways = [{}, { env: { CONTAINER_DEBUG: 1 } }, { files: { "/run/secrets/CONT_ENV_CONTAINER_DEBUG": "yes" } }];
  const results = await Promise.all(ways.map((way) => run({ app: "true", ...way })));
  const [plain, byVariable, ...others] = results.map(({ log }) =>
    linesOf(log).filter((line) => !line.includes("CONTAINER_DEBUG: loading")),
  );
  expect(plain.length, plain.join("\n")).toBeLessThanOrEqual(20);
  const lines = ["HOME: loading", "secrets loaded", "09-var-dirs.sh: executing", "'logrotate' is disabled"];
  expect(inOrder(byVariable.join("\n"), lines)).toEqual(lines);
  for (const other of others) expect(other).toEqual(byVariable);
});
