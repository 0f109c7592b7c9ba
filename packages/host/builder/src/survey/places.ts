// Where a distribution's package manager can be asked.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import type { Container } from "dockerode";
import type { Session } from "../build/session.ts";
import type { Shell } from "../catalogue/catalogue.ts";
import { Trial } from "../container/trial.ts";
import { type Running, startCommand } from "../engine/execute.ts";

export interface Place<Handle = unknown> {
  title: string;
  use<T>(work: (shell: Shell, handle: Handle) => Promise<T>, signal: AbortSignal): Promise<T>;
}

const KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";
/** The container ends by itself if this command is killed. */
const LIFETIME_SECONDS = 3600;

function shellOf(folder: string, signal: AbortSignal, start: (command: string[]) => Promise<Running>): Shell {
  async function* output(script: string, args: string[]): AsyncIterable<Buffer> {
    const prelude = 'export LC_ALL=C; mkdir -p "$0"; cd "$0"; [ ! -e host.conf ] || export APT_CONFIG="$0/host.conf"';
    const { stdout, stderr, succeeded } = await start(["sh", "-ec", `${prelude}\n${script}`, folder, ...args]);
    const ending = Promise.all([succeeded, text(stderr)]);
    ending.catch(() => {});
    yield* stdout;
    const [isDone, complaint] = await ending;
    if (!isDone) throw new Error(/^E: (.*)/m.exec(complaint)?.[1] ?? (complaint.trim() || "it was killed"));
  }
  return (script, ...args) => {
    const source = Readable.from(output(script, args));
    const stream = new PassThrough({ signal });
    return source.on("error", (error) => stream.destroy(error)).pipe(stream);
  };
}

/** `network` is the engine's default if it is undefined. */
export function inContainer({ engine }: Session, image: string, network: string | undefined): Place<Container> {
  const settings = {
    Image: image,
    User: "0",
    Entrypoint: ["sleep", String(LIFETIME_SECONDS)],
    Cmd: [],
    Healthcheck: { Test: ["NONE"] },
    HostConfig: { NetworkMode: network },
  };
  return {
    title: `${image} on the ${network ?? "default"} network`,
    use: (work, signal) =>
      Trial.use(engine, settings, async ({ container }) => {
        await container.start();
        return work(
          shellOf("/tmp/.survey", signal, (command) => startCommand(container, command)),
          container,
        );
      }),
  };
}

export const hostHasApt = (): boolean => existsSync("/usr/bin/apt-get") && existsSync(KEYRING);

/** Of the host's settings only the proxies are taken: its hooks and its sources are for its own system. */
const HOST_SETUP = `mkdir -p etc/apt.conf.d etc/preferences.d etc/sources.list.d
echo "deb [signed-by=${KEYRING}] http://deb.debian.org/debian $1 main" >etc/sources.list
{ apt-config dump | grep -i '^Acquire::https*::Proxy' || :; echo "Dir::Etc \\"$PWD/etc\\";"; } >draft
mv draft host.conf`;

/** The host's apt, on Debian's archive and in a folder of its own. It needs neither an engine nor root. */
export function onHost(suite: string): Place {
  return {
    title: "this machine's apt",
    async use(work, signal) {
      const folder = await mkdtemp(join(tmpdir(), "baseimage-gui-"));
      const done = new AbortController();
      const shell = shellOf(folder, signal, async ([program = "", ...args]) => {
        const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], detached: true });
        const stop = (): unknown => child.pid && child.exitCode === null && process.kill(-child.pid, "SIGKILL");
        done.signal.addEventListener("abort", stop);
        const exited = once(child, "exit").finally(() => done.signal.removeEventListener("abort", stop));
        return { stdout: child.stdout, stderr: child.stderr, succeeded: exited.then(([status]) => status === 0) };
      });
      try {
        await text(shell(HOST_SETUP, suite));
        return await work(shell, undefined);
      } finally {
        done.abort();
        await rm(folder, { recursive: true, force: true, maxRetries: 3 });
      }
    },
  };
}
