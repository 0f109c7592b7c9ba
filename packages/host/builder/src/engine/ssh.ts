import { spawn } from "node:child_process";
import { Agent } from "node:http";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";

const COMPLAINT_LIMIT = 2000;
/** Ctrl-C reaches ssh too, but the command still needs the engine to stop its container. */
const DEAF_SSH = 'trap "" INT; exec ssh "$@"';

export class SshFailure extends Error {}

/** What Docker's client gives `ssh`, so that the user's own keys, known hosts and ~/.ssh/config apply. */
export function sshArguments({ username, password, hostname, port, pathname }: URL): string[] {
  if (password) throw new SshFailure("the address holds a password, which ssh does not take");
  if (!hostname) throw new SshFailure("the address names no host");
  // The remote shell reads the socket's path.
  const socket = `'unix://${decodeURIComponent(pathname).replaceAll("'", "'\\''")}'`;
  return [
    ...["-T", "-o", "ConnectTimeout=30"],
    ...(username ? ["-l", decodeURIComponent(username)] : []),
    ...(port ? ["-p", port] : []),
    ...["--", hostname.replace(/^\[(.*)\]$/, "$1"), "docker"],
    ...(pathname.length > 1 ? ["--host", socket] : []),
    ...["system", "dial-stdio"],
  ];
}

function dial(args: string[]): Duplex {
  const child = spawn("sh", ["-c", DEAF_SSH, "sh", ...args]);
  const { stdin, stdout, stderr } = child;
  const link = new Duplex({
    read: () => void stdout.resume(),
    // A failed write is reported by ssh's own last words.
    write: (chunk, _, done) => void stdin.write(chunk, () => done()),
    final: (done) => void stdin.end(() => done()),
    destroy(error, done) {
      child.kill();
      stdout.destroy();
      done(error);
    },
  });
  let complaint = "";
  stderr.setEncoding("utf8").on("data", (text: string) => {
    complaint = `${complaint}${text}`.slice(-COMPLAINT_LIMIT);
  });
  stdin.on("error", () => {});
  stdout.on("data", (chunk) => link.push(chunk) || stdout.pause());
  child.on("error", (error) => link.destroy(error));
  child.on("close", (status) => {
    if (status === 0) return void link.push(null);
    const lastWords = complaint.trim().split(/\s*\n/).slice(-2).join(" ");
    link.destroy(new SshFailure(lastWords.replace(/\.$/, "") || "ssh ended"));
  });

  // The agent treats it as a socket. One that waits for the next request must not keep the command from ending.
  const handles = [child, ...([stdin, stdout, stderr] as Socket[])];
  const each = (method: "ref" | "unref") => (): void => {
    for (const handle of handles) handle[method]();
  };
  return Object.assign(link, { ref: each("ref"), unref: each("unref"), setKeepAlive() {}, setTimeout() {} });
}

/** Carries HTTP to the engine of `ssh://[USER@]HOST[:PORT][/SOCKET]`, through the system's ssh. */
export function sshAgent(address: URL): Agent {
  const args = sshArguments(address);
  return Object.assign(new Agent({ keepAlive: true }), { createConnection: () => dial(args) });
}
