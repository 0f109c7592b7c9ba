// A Debian 13 with Node, a user who may use sudo, and no engine. It shares the machine's network and /tmp.
import { appendFileSync, cpSync, existsSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, start, succeed } from "../builder/command.ts";

const FOLDER = "/var/lib/baseimage-gui/bare";
const TEMPLATE = `${FOLDER}-template`;
const PACKAGES = "ca-certificates,mount,nodejs,npm,passwd,sudo";
const CLONE = "/home/newcomer/baseimage-gui";
const AUTHORITIES = "/etc/ssl/certs/ca-certificates.crt";
export const USER_ID = 4322;

const removeRoot = (folder) => succeed("rm", ["-rf", "--one-file-system", folder]);

/** It takes minutes, so it stays for the next run, and each run works on a copy. */
async function makeTemplate() {
  const record = join(TEMPLATE, ".packages");
  if (existsSync(record) && readFileSync(record, "utf8") === PACKAGES) return;
  await removeRoot(TEMPLATE);
  mkdirSync(TEMPLATE, { recursive: true });
  const options = ["--quiet", "--variant=apt", "--dpkgopt=force-unsafe-io", "--dpkgopt=path-exclude=/usr/share/doc/*"];
  await succeed("mmdebstrap", [...options, `--include=${PACKAGES}`, "trixie", TEMPLATE]);
  writeFileSync(record, PACKAGES);
}

async function makeRoot() {
  await makeTemplate();
  await removeRoot(FOLDER);
  await succeed("cp", ["-a", TEMPLATE, FOLDER]);
  await succeed("chroot", [FOLDER, "useradd", "--create-home", "--uid", `${USER_ID}`, "--password", "*", "newcomer"]);
  appendFileSync(join(FOLDER, "etc/sudoers"), "newcomer ALL=(ALL) NOPASSWD: ALL\n");
  // The working tree as it is now, committed or not.
  for (const file of (await succeed("git", ["ls-files", "-zco", "--exclude-standard"])).split("\0").filter(Boolean)) {
    const source = join(ROOT, file);
    if (lstatSync(source, { throwIfNoEntry: false }))
      cpSync(source, join(FOLDER, CLONE, file), { verbatimSymlinks: true });
  }
  // It reaches npm's registry as this machine does.
  const home = dirname(CLONE);
  const registry = (await succeed("npm", ["config", "get", "registry"])).trim();
  cpSync(AUTHORITIES, join(FOLDER, home, "authorities.pem"), { dereference: true });
  writeFileSync(join(FOLDER, home, ".npmrc"), `registry=${registry}\ncafile=${home}/authorities.pem\n`);
  await succeed("chroot", [FOLDER, "chown", "-hR", "newcomer:", home]);
}

export async function bareMachine() {
  await makeRoot();
  // All terminals have to see the same /run, so they join this process's mount namespace.
  const holder = start("sh", [join(ROOT, "test/engines/enter.sh"), FOLDER, "sh", "-c", "echo entered; read -r _"]);
  await holder.printed(/entered/);
  const asUser = [
    ...["nsenter", "--mount", `--target=${holder.child.pid}`],
    ...["setpriv", "--reuid=newcomer", "--regid=newcomer", "--init-groups", "--reset-env", "env", `--chdir=${CLONE}`],
  ];
  const terminals = [];

  /** Types lines of shell in the clone. Ctrl-C goes to the whole process group, as on a terminal. */
  function type(lines) {
    const terminal = start("setsid", [...asUser, "bash", "-ec", lines]);
    function interrupt() {
      const { pid, exitCode, signalCode } = terminal.child;
      if (exitCode === null && signalCode === null) process.kill(-pid, "SIGINT");
      return terminal.ended;
    }
    terminals.push(interrupt);
    return { ...terminal, interrupt };
  }

  async function remove() {
    await Promise.all(terminals.map((interrupt) => interrupt()));
    // The lock is free once the engine has stopped.
    await type(`flock /run/baseimage-gui/user-${USER_ID}/lock true`).ended;
    holder.child.stdin.end();
    await holder.ended;
    await removeRoot(FOLDER);
  }
  return { type, remove };
}
