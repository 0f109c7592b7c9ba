import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { asRoot, hasCommand, installPackages, isDebianLike } from "./host.mjs";
import { SetupError, say } from "./run.mjs";

const START_LIMIT_MS = 120_000;

function answers(socketPath) {
  return new Promise((resolve) => {
    const ping = request({ socketPath, path: "/_ping", agent: false, signal: AbortSignal.timeout(10_000) });
    ping.on("response", (response) => resolve(response.resume().statusCode === 200));
    ping.on("error", () => resolve(false)).end();
  });
}

/** Asks the builder, which knows every way to reach an engine. It must have been built. */
export function machineEngineAnswers() {
  const { stdout } = spawnSync(process.execPath, ["dist/host/baseimage-gui.mjs", "doctor", "--json"]);
  return JSON.parse(stdout).findings.some(({ name, status }) => name === "engine" && status === "ok");
}

/** Whether there can be no engine, as far as that can be told before anything is built. */
export const surelyNoEngine = () =>
  !process.env.DOCKER_HOST && !hasCommand("dockerd") && process.platform === "linux" && !hasSocketOrContext();

function hasSocketOrContext() {
  const config = process.env.DOCKER_CONFIG ?? join(homedir(), ".docker");
  return ["/var/run/docker.sock", join(config, "run"), join(config, "contexts")].some((path) => existsSync(path));
}

export function installEngine() {
  if (!isDebianLike) {
    throw new SetupError(
      `No container engine answers, so nothing can be built. Install one, start it, and run this again:
  macOS, Windows  Docker Desktop (on Windows, run this inside WSL)
  Fedora          sudo dnf install moby-engine && sudo systemctl start docker
  Arch            sudo pacman -S docker && sudo systemctl start docker
  openSUSE        sudo zypper install docker && sudo systemctl start docker
  Alpine          sudo apk add docker && sudo service docker start
On Linux, join the group "docker" too. DOCKER_HOST names an engine that is somewhere else.`,
    );
  }
  // docker.io would displace an engine from another source.
  const engine = hasCommand("dockerd") ? [] : ["docker.io", ...(hasAppArmor() ? ["apparmor"] : [])];
  // Without root, mmdebstrap works in a user namespace.
  const bootstrap = [
    "arch-test",
    "debian-archive-keyring",
    "mmdebstrap",
    ...(process.getuid() === 0 ? [] : ["uidmap"]),
  ];
  return installPackages([...engine, "iproute2", ...bootstrap]);
}

/** Where the kernel enforces it, no container starts without its parser. */
const hasAppArmor = () => existsSync("/sys/kernel/security/apparmor");

/** Starts the engine, points DOCKER_HOST at it, and has it stopped at the end. */
export async function startPrivateEngine(atEnd) {
  say("Starting a private container engine, which keeps its images in /var/lib/baseimage-gui");
  const script = ["sh", "scripts/setup/private-engine.sh", String(process.getgid())];
  const [command, ...args] = asRoot(script, "start it");
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  const ended = once(child, "close");
  atEnd(() => {
    child.stdin.destroy();
    return ended;
  });
  const [socket] = await Promise.race([once(createInterface({ input: child.stdout }), "line"), ended.then(() => [])]);
  const deadline = performance.now() + START_LIMIT_MS;
  while (!(socket && (await answers(socket)))) {
    if (child.exitCode !== null || child.signalCode !== null || performance.now() > deadline) {
      throw new SetupError(
        "The private engine did not start, so nothing can be built. Inside a container it needs --privileged; or set DOCKER_HOST to another engine.",
      );
    }
    await delay(50);
  }
  process.env.DOCKER_HOST = `unix://${socket}`;
  for (const name of ["DOCKER_CERT_PATH", "DOCKER_TLS_VERIFY"]) delete process.env[name];
}
