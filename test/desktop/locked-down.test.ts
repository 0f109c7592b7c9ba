import { once } from "node:events";
import { createServer } from "node:net";
import { expect, test } from "vitest";
import { readyContainer, runContainer, script } from "../support/container.ts";

const READ_ONLY = { ReadonlyRootfs: true, Tmpfs: { "/tmp": "", "/run": "" } };
const NO_CAPABILITIES = { CapDrop: ["ALL"] };
const NO_NEW_PRIVILEGES = { SecurityOpt: ["no-new-privileges"] };
const app =
  'touch "$HOME/file" "$XDG_RUNTIME_DIR/file" && echo "I am $(id -un) $(id -u):$(id -g) in $(getent passwd app | cut -d: -f6)" && exec xlogo';
const windowShown = "xdotool search --onlyvisible --class xlogo";

test.concurrent.each([
  ["--user", { user: "1000:1000" }, "app 1000:1000"],
  ["--user with any id", { user: "1000660000:0" }, "app 1000660000:0"],
  ["--cap-drop ALL", { host: NO_CAPABILITIES }, "root 0:0"],
  ["only SETUID and SETGID", { host: { ...NO_CAPABILITIES, CapAdd: ["SETUID", "SETGID"] } }, "app 1000:1000"],
  ["no-new-privileges", { host: NO_NEW_PRIVILEGES }, "app 1000:1000"],
  ["--read-only", { host: READ_ONLY }, "app 1000:1000"],
  [
    "--tmpfs /tmp, --init and --network none",
    { host: { Tmpfs: { "/tmp": "" }, Init: true, NetworkMode: "none" } },
    "app 1000:1000",
  ],
  [
    "all of them",
    { user: "4321:4322", host: { ...READ_ONLY, ...NO_CAPABILITIES, ...NO_NEW_PRIVILEGES } },
    "app 4321:4322",
  ],
  [
    "tight limits, no IPv6 and variables for the loader and Node",
    {
      env: { LD_PRELOAD: "libtinfo.so.6", NODE_OPTIONS: "--require=/missing" },
      host: {
        ...{ Memory: 256 << 20, PidsLimit: 128, ShmSize: 1 << 20, CpusetCpus: "0" },
        ...{ Ulimits: [{ Name: "nofile", Soft: 256, Hard: 256 }], Sysctls: { "net.ipv6.conf.all.disable_ipv6": "1" } },
      },
    },
    "app 1000:1000",
  ],
])("the desktop runs with %s", async (_, options, identity) => {
  const container = await readyContainer({ app, ...options });
  await container.waitForLog(`I am ${identity} in /config`);
  await container.until(windowShown);
  await container.until("healthcheck");
  await container.sh("svc restart openbox");
  expect(await container.stop()).toBe(0);
  expect(container.log).not.toMatch(/ERROR|SIGKILL/);
  expect(container.log.includes("WARNING: The container runs as 0:0")).toBe(identity.startsWith("root"));
  await (await container.start()).ready();
  await container.remove();
});

test.concurrent("under --user, the writable account files cannot be turned into root", async () => {
  const { log } = await runContainer({ user: "1000:1000", app: "grep NoNewPrivs /proc/self/status" });
  expect(log).toMatch(/NoNewPrivs:\s+1/);
});

test.concurrent.each([
  [
    { user: "1000", env: { INSTALL_PACKAGES: "curl" } },
    /INSTALL_PACKAGES needs root, and the container runs as user 1000.*RUN add-pkg curl/,
  ],
  [{ host: READ_ONLY, env: { INSTALL_PACKAGES: "curl" } }, /INSTALL_PACKAGES needs to write to the root file system/],
  [{ host: { ReadonlyRootfs: true } }, /cannot write to \/tmp \(EROFS\).*--tmpfs \/tmp/],
  [
    {
      user: "1000:1000",
      files: {
        "/etc/services.d/app/root.dep": "",
        "/etc/services.d/root/uid": "0",
        "/etc/services.d/root/run": script("true"),
      },
    },
    /service 'root' failed to be started: Running it as 0:1000 needs root/,
  ],
])("what needs root, or a writable place, says so: %$", async (options, message) => {
  const { code, log } = await runContainer(options);
  expect(log).toMatch(message);
  expect(code).toBe(1);
});

async function listenAnywhere() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return [server, server.address().port];
}

test.concurrent("on the host's network, a second container takes another display, and a busy port is named", async () => {
  const onHost = (WEB_LISTENING_PORT, VNC_LISTENING_PORT) => ({
    app: 'echo "display $DISPLAY"; exec xlogo',
    host: { NetworkMode: "host" },
    env: { WEB_LISTENING_PORT, VNC_LISTENING_PORT, WEB_LOCALHOST_ONLY: "1", VNC_LOCALHOST_ONLY: "1" },
  });
  const [server, port] = await listenAnywhere();
  const refused = await runContainer(onHost(-1, port));
  server.close();
  expect(refused.log).toMatch(new RegExp(`ERROR: Port ${port} is already in use.*VNC_LISTENING_PORT.*-1`));
  expect(refused.code).toBe(1);

  const first = await readyContainer(onHost(port, -1));
  expect((await runContainer(onHost(port, -1))).log).toMatch(/is already in use.*WEB_LISTENING_PORT/);
  const second = await readyContainer(onHost(-1, -1));
  const displays = [];
  for (const container of [first, second]) {
    const [, DISPLAY] = await container.waitForLog(/display (:\d+)/);
    await container.until(`${windowShown} && healthcheck`, { env: { DISPLAY } });
    displays.push(DISPLAY);
  }
  expect(displays[0]).not.toBe(displays[1]);
});

test.concurrent("a privileged port is refused by name, on loopback too", async ({ expect }) => {
  const { code, log } = await runContainer({
    env: { WEB_LISTENING_PORT: "80", WEB_LOCALHOST_ONLY: "1" },
    host: { Sysctls: { "net.ipv4.ip_unprivileged_port_start": "1024" } },
  });
  expect(log).toMatch(/ERROR: Port 80 cannot be opened by user 1000 \(EACCES\).*WEB_LISTENING_PORT/);
  expect(code).toBe(1);
});
