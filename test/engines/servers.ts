// Debian 13's engines, in a root of their own. They share the machine's network and /tmp, and nothing else.
import { once } from "node:events";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterAll, expect, vi } from "vitest";
import { ROOT, start, succeed } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";

/** Short, for the sockets' sake. Images stay in it for the next run. */
const HOME = "/var/lib/baseimage-gui/engines";
const BRIDGE = "baseimage-e";
export const TESTER = 4321;
/** Nothing listens there, so an engine that asks anything but loopback for an image fails. */
const NO_WAY_OUT = "http://127.0.0.1:9";

const endings = [];
afterAll(async () => {
  for (const end of endings.splice(0).reverse()) await end();
});

export const makeRoot = () => succeed("sh", [join(ROOT, "test/engines/make-root.sh"), HOME]);
export const inRoot = (...command) => ["sh", [join(ROOT, "test/engines/enter.sh"), HOME, ...command]];

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a program that lasts as long as the test file. */
export function serve(program, args) {
  const server = start(program, args);
  endings.push(() => server.child.kill() && server.ended);
  return server;
}

const answers = (socketPath) =>
  new Promise((resolve) => {
    const ping = request({ socketPath, path: "/_ping", agent: false }, (response) =>
      resolve(response.resume().statusCode),
    );
    ping.on("error", () => resolve(0)).end();
  });

async function serveEngine(name, command) {
  const socket = `${HOME}/srv/${name}/socket`;
  rmSync(socket, { force: true });
  const server = serve(...inRoot(...command));
  let last;
  server.ended.then((result) => (last = result));
  await vi.waitUntil(async () => last || (await answers(socket)) === 200, { timeout: 120_000 });
  expect(last).toBeUndefined();
  return `unix://${socket}`;
}

/** Docker 26.1 on the containerd store. */
export async function startDocker(settings = {}) {
  // Without a bridge of its own, an engine would take or delete docker0.
  if (!existsSync(`/sys/class/net/${BRIDGE}`)) await succeed("ip", ["link", "add", BRIDGE, "type", "bridge"]);
  endings.push(() => succeed("ip", ["link", "delete", BRIDGE]));
  await succeed("ip", ["link", "set", BRIDGE, "address", "02:ba:5e:00:01:00"]);
  mkdirSync(`${HOME}/srv/docker`, { recursive: true });
  const daemon = {
    features: { "containerd-snapshotter": true },
    "data-root": "/srv/docker/data",
    proxies: { "https-proxy": NO_WAY_OUT },
    ...{ bridge: BRIDGE, ip: "127.0.0.1", iptables: false, ip6tables: false, "ip-forward": false, "ip-masq": false },
    group: "tester",
    ...settings,
    hosts: ["unix:///srv/docker/socket", ...(settings.hosts ?? [])],
  };
  const folder = folderWith({ "daemon.json": JSON.stringify(daemon) });
  return serveEngine("docker", ["dockerd", "--config-file", join(folder, "daemon.json")]);
}

/** Podman 5.4's socket, and its own command for the same store. */
export async function startPodman(isRootless, mirror) {
  const name = isRootless ? "rootless" : "podman";
  const home = `/srv/${name}`;
  const folder = folderWith({
    "containers.conf": `[containers]
      # As root, its default network would change the machine's firewall.
      netns = "slirp4netns"
      # Its own are above what some machines let even root ask for.
      default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]
      http_proxy = false
      [engine]
      # crun refuses a machine that mixes both versions of cgroups.
      runtime = "runc"
      cgroup_manager = "cgroupfs"
      events_logger = "file"`,
    "registries.conf": `[[registry]]\nprefix = "docker.io"\nlocation = "${mirror}"\ninsecure = true\n[[registry]]\nlocation = "127.0.0.1"\ninsecure = true\n`,
  });
  await succeed("chmod", ["a+rx", folder]);
  // What an earlier run left there is of another mount namespace.
  rmSync(`${HOME}${home}/run`, { recursive: true, force: true });
  const owner = String(isRootless ? TESTER : 0);
  await succeed("install", ["-d", "-o", owner, `${HOME}${home}`, `${HOME}${home}/run`]);
  const podman = [
    ...(isRootless ? ["setpriv", "--pdeathsig=keep", "--reuid=tester", "--regid=tester", "--init-groups"] : []),
    // Podman would read the client's logins from there, which its own user may not.
    ...["env", "--unset=DOCKER_CONFIG"],
    ...[`HOME=${home}`, `USER=${isRootless ? "tester" : "root"}`, `XDG_RUNTIME_DIR=${home}/run`],
    ...[`CONTAINERS_CONF=${folder}/containers.conf`, `CONTAINERS_REGISTRIES_CONF=${folder}/registries.conf`],
    ...[`HTTPS_PROXY=${NO_WAY_OUT}`, "podman"],
  ];
  const address = await serveEngine(name, [...podman, "system", "service", "--time=0", `unix://${home}/socket`]);
  // Rootless Podman leaves a process that holds its namespaces, and this ends it.
  if (isRootless) endings.splice(-1, 0, () => succeed(...inRoot(...podman, "system", "migrate")));
  return { address, podman: (...args) => succeed(...inRoot(...podman, ...args)) };
}

const EMULATOR = `mount -t binfmt_misc none /proc/sys/fs/binfmt_misc && cd /proc/sys/fs/binfmt_misc || exit
if [ ! -e "$1" ]; then cat "/usr/share/qemu/binfmt.d/$1.conf" >register || exit; trap 'echo -1 >"$1"' EXIT; fi
trap exit TERM; echo registered; read -r _`;

/** Has the kernel run the other architecture's programs with QEMU 10 for a while, unless it has an emulator. */
export async function emulate() {
  const name = process.arch === "x64" ? "qemu-aarch64" : "qemu-x86_64";
  await serve(...inRoot("sh", "-c", EMULATOR, "sh", name)).printed(/registered/);
}

/** A registry without a password that stands in for Docker Hub. */
export async function startMirror() {
  const host = `127.0.0.1:${await freePort()}`;
  const config = {
    version: "0.1",
    storage: { filesystem: { rootdirectory: `${HOME}/srv/mirror` } },
    http: { addr: host },
  };
  const folder = folderWith({
    "config.yml": JSON.stringify({ ...config, log: { level: "info", accesslog: { disabled: true } } }),
  });
  await serve("docker-registry", ["serve", join(folder, "config.yml")]).printed(/listening on/);
  return host;
}
