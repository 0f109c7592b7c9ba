import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { run, SetupError, say } from "./run.mjs";

const FOLDERS = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/sbin"];

export const hasCommand = (name) => FOLDERS.some((folder) => existsSync(join(folder, name)));
export const isDebianLike = process.platform === "linux" && hasCommand("apt-get") && hasCommand("dpkg-query");

/** A command line that runs as root. sudo asks for its password now, on a quiet terminal. */
export function asRoot(args, purpose) {
  if (process.getuid() === 0) return args;
  if (!hasCommand("sudo") || spawnSync("sudo", ["true"], { stdio: "inherit" }).status !== 0) {
    throw new SetupError(`Root is needed to ${purpose}, and sudo did not grant it.`);
  }
  return ["sudo", ...args];
}

/** A program of the package's name will do, wherever it came from. */
export function missingPackages(names) {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the placeholders are dpkg's
  const query = spawnSync("dpkg-query", ["--show", "--showformat=${Package} ${db:Status-Status}\\n", ...names]);
  const states = String(query.stdout).split("\n");
  return names.filter((name) => !states.includes(`${name} installed`) && !hasCommand(name));
}

export async function installPackages(names) {
  const missing = missingPackages(names);
  if (missing.length === 0) return;
  if (!isDebianLike) {
    say(`Some tests fail unless this system has its equivalents of Debian's ${missing.join(", ")}.`);
    return;
  }
  say(`Installing with apt: ${missing.join(" ")}`);
  const [command, ...args] = asRoot(["sh", "scripts/setup/install-packages.sh", ...missing], "install them");
  await run(command, args, { quiet: true });
}
