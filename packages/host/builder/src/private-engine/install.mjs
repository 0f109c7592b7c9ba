import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { HostError, hasCommand, isDebianLike, scriptAsRoot, userId } from "./host.mjs";

/** @import { Caller } from "./host.mjs" */

/** For the systems on which nothing can be installed for the user. */
export const OWN_ENGINE = `Install an engine, start it, and run this again:
  macOS, Windows  Docker Desktop (on Windows, run this inside WSL)
  Fedora          sudo dnf install moby-engine && sudo systemctl start docker
  Arch            sudo pacman -S docker && sudo systemctl start docker
  openSUSE        sudo zypper install docker && sudo systemctl start docker
  Alpine          sudo apk add docker && sudo service docker start
On Linux, join the group "docker" too. DOCKER_HOST names an engine that is somewhere else.`;

/**
 * A program of the package's name will do, wherever it came from.
 * @param {string[]} names
 */
export function missingPackages(names) {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the placeholders are dpkg's
  const query = spawnSync("dpkg-query", ["--show", "--showformat=${Package} ${db:Status-Status}\\n", ...names]);
  const states = String(query.stdout).split("\n");
  return names.filter((name) => !states.includes(`${name} installed`) && !hasCommand(name));
}

/**
 * Installs those of Debian's packages that are missing, and starts no daemon.
 * @param {string[]} names
 * @param {Caller} caller
 */
export async function installPackages(names, { say, signal }) {
  const missing = missingPackages(names);
  if (missing.length === 0) return;
  say(`Installing with apt: ${missing.join(" ")}`);
  const line = await scriptAsRoot("install-packages.sh", missing, "install packages", signal);
  const child = spawn(...line, { stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  // It is awaited all the same, because it has a file to take back.
  const interrupt = () => child.kill("SIGINT");
  signal.addEventListener("abort", interrupt);
  const [status] = await once(child, "close").finally(() => signal.removeEventListener("abort", interrupt));
  signal.throwIfAborted();
  if (status === 0) return;
  const explanation = {
    what: `apt could not install ${missing.join(", ")}.`,
    consequence: "Nothing was built or run.",
    fix: "Mend what apt reports above, and run this again.",
  };
  throw new HostError(explanation, output);
}

/** What the private engine and its builds need. */
export function enginePackages() {
  // Where the kernel enforces AppArmor, no container starts without its parser.
  const appArmor = existsSync("/sys/kernel/security/apparmor") ? ["apparmor"] : [];
  // docker.io would displace an engine from another source.
  const engine = hasCommand("dockerd") ? [] : ["docker.io", ...appArmor];
  // Without root, mmdebstrap works in a user namespace.
  const bootstrap = ["arch-test", "debian-archive-keyring", "mmdebstrap", ...(userId() === 0 ? [] : ["uidmap"])];
  return [...engine, "iproute2", ...bootstrap];
}

/** @param {Caller} caller */
export async function installEngine(caller) {
  if (isDebianLike()) return installPackages(enginePackages(), caller);
  throw new HostError({
    what: "No container engine answers, and a private one can be installed only on Debian and its relatives.",
    consequence: "Images cannot be built or run.",
    fix: OWN_ENGINE,
  });
}
