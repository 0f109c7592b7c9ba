// Ten minutes of use, with services killed at random, in 256 MB. SOAK_SECONDS shortens it.
import { createHash, randomBytes, randomInt } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import { ask, enter, LOGIN, logIn, openSocket, secureUrl } from "../access/clients.ts";
import { openFileManager } from "../features/sockets.ts";
import { readyContainer } from "../support/container.ts";
import { buildImages } from "../support/images.ts";
import { usage } from "./stacks.ts";

const SECONDS = Number(process.env.SOAK_SECONDS ?? 600);
const SERVICES = ["web", "web", "xvnc", "openbox", "fastcompmgr", "dbus", "pulseaudio", "app"];
const FULL_PICTURE = Buffer.of(3, 0, 0, 0, 0, 0, 5, 0, 2, 0xd0);
const ATTEMPT_MS = 15_000;
const NEW_CERTIFICATE = `cd /config/certs && openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=soak -keyout key.new -out chain.new &&
  mv key.new web-privkey.pem && mv chain.new web-fullchain.pem`;
const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

test("soak", async () => {
  await buildImages();
  const container = await readyContainer({
    app: "exec xterm -e sh -c 'while :; do date; sleep 0.2; done'",
    host: { Memory: 256 << 20, MemorySwap: 256 << 20 },
    env: {
      ...{ ...LOGIN, SECURE_CONNECTION: 1, SECURE_CONNECTION_CERTS_CHECK_INTERVAL: 1, KEEP_APP_RUNNING: 1 },
      ...{ WEB_FILE_MANAGER: 1, WEB_AUDIO: 1, DISPLAY_WIDTH: 1280, DISPLAY_HEIGHT: 720 },
    },
  });
  const url = secureUrl(container);
  const { cookie } = await logIn(url);
  await container.sh("mkdir /config/uploads", { user: "app" });
  const [offered, confirmed] = [new Set(), new Map()];

  const activities = {
    async viewers() {
      const { socket, wire } = await openSocket(url, "/websockify", { cookie });
      expect(await enter(wire)).toBe("in");
      const asking = setInterval(() => socket.send(FULL_PICTURE), 500);
      await delay(randomInt(3000));
      clearInterval(asking);
      socket.terminate();
    },
    async logins() {
      const session = await logIn(url);
      expect((await ask(url, "/logout", { headers: { cookie: session.cookie } })).status).toBe(302);
    },
    accounts: () =>
      container.sh(`webauth-user add user${randomInt(5)} --password-stdin`, { input: randomBytes(8).toString("hex") }),
    async uploads() {
      const [name, content] = [`file${randomInt(5)}`, randomBytes(randomInt(6 << 20))];
      const files = await openFileManager({ url }, { headers: { cookie }, rejectUnauthorized: false });
      offered.add(sha256(content));
      confirmed.delete(name);
      const answer = await Promise.race([
        files.upload(`/config/uploads/${name}`, content, { overwrite: true }),
        files.socket.closed.then(() => ({ error: "closed" })),
      ]);
      files.socket.close();
      if (answer.error) throw new Error(answer.error);
      confirmed.set(name, sha256(content));
    },
    certificates: () => container.sh(NEW_CERTIFICATE, { user: "app" }).then(() => delay(5000)),
    async kills() {
      await delay(randomInt(3000, 9000));
      const victim = SERVICES[randomInt(SERVICES.length)];
      const { pid } = JSON.parse(await container.sh("svc status --json")).services.find(({ name }) => name === victim);
      await container.sh(`kill -KILL ${pid}`);
    },
  };

  /** After a restart of everything that holds state, what is left over has leaked. */
  const holdings = async () => {
    await container.until(
      "healthcheck && ! svc status | grep -E 'resting|starting' && xdotool search --onlyvisible --class xterm",
    );
    const counts = await container.sh(
      "ps -e --no-headers -o comm | grep -vE '^(sleep|date|sh|ps|grep|wc)$' | wc -l; ls -l /proc/$(pidof cinit)/fd | grep -vc /tmp/.cinit-pipes; ls -A /tmp | wc -l",
    );
    return counts.split("\n").map(Number);
  };
  const before = await holdings();

  const end = performance.now() + SECONDS * 1000;
  const tally = {};
  const repeat = async (name) => {
    tally[name] ??= { done: 0, interrupted: 0 };
    for (; performance.now() < end; await delay(randomInt(1000))) {
      const attempt = activities[name]().then(
        () => "done",
        () => "interrupted",
      );
      tally[name][await Promise.race([attempt, delay(ATTEMPT_MS, "interrupted", { ref: false })])]++;
    }
  };
  await Promise.all([...Object.keys(activities), "viewers", "viewers"].map(repeat));

  const after = await holdings();
  console.table(tally);
  console.log(
    `Processes, the supervisor's descriptors and files in /tmp: ${before} before, ${after} after. ${(await usage(container)).memory} MB.`,
  );
  for (const [name, { done, interrupted }] of Object.entries(tally))
    expect(done, name).toBeGreaterThan(interrupted / 2);
  expect(after).toEqual(before);

  const stored = (await container.sh("cd /config/uploads; find . -type f -printf '%P\\0' | xargs -0 sha256sum"))
    .split("\n")
    .map((line) => line.split("  "));
  for (const [sum, name] of stored)
    expect([name, offered.has(sum), confirmed.get(name) ?? sum]).toEqual([
      expect.stringMatching(/^file\d$/),
      true,
      sum,
    ]);
  expect(await container.sh("cat /config/webauth-htpasswd")).toMatch(/^(\w+:\$2y\$\d\d\$[./\w]{53}(\n|$)){2,6}$/);
  expect((await logIn(url)).cookie).toContain("auth=");
  expect((await container.handle.inspect()).State.OOMKilled).toBe(false);

  const from = container.log.length;
  expect(await container.stop()).toBe(0);
  expect(container.log.slice(from)).not.toContain("SIGKILL");
});
