import { AsyncLocalStorage } from "node:async_hooks";
import { EventEmitter, once } from "node:events";
import { PassThrough, Writable } from "node:stream";
import tar from "tar-stream";
import { vi } from "vitest";
import { engine, images } from "./images.ts";
import { atEnd } from "./leftovers.ts";

export const { docker } = engine;
const A_DAY_NS = 86_400e9;
const WAIT_LIMIT_MS = 90_000;
/** Entering a container costs far more than most commands, so one visit makes several attempts. */
const REPEAT = `for attempt in $(seq 20); do output=$(sh -c "$REPEATED") && printf %s "$output" && exit; sleep 0.1; done
  echo "$REPEATED: $output"; exit 1`;
const unremoved = new Set();

/** Holds a set for each test, of the containers that it has started. */
export const startedByTest = new AsyncLocalStorage();

/** What these containers printed last. A test that has started none uses those that its file has. */
export const lastWords = (own) =>
  [...(own.size > 0 ? own : unremoved)]
    .slice(-3)
    .map(({ id, log }) => `The log of ${id.slice(0, 12)}:\n${log.slice(-4000)}`);

/** For `env`: the image's own default, which is to generate a password. Other desktops get OPEN_ACCESS=1. */
export const CLOSED = { OPEN_ACCESS: undefined };

/** A file for `files`: an executable shell script. */
export const script = (body) => ({ content: `#!/bin/sh\n${body}\n`, mode: 0o755 });

/** `files` maps paths to text, to bytes, or to `{ content, mode, uid, gid }`, `{ link }` or `{ folder: true }`. */
function archive(files) {
  const pack = tar.pack();
  for (const [path, file] of Object.entries(files)) {
    const {
      content = "",
      link,
      folder,
      ...header
    } = typeof file === "string" || Buffer.isBuffer(file) ? { content: file } : file;
    const name = path.slice(1);
    if (link) pack.entry({ name, type: "symlink", linkname: link, ...header });
    else if (folder) pack.entry({ name, type: "directory", mode: 0o755, ...header });
    else pack.entry({ name, mode: 0o644, ...header }, content);
  }
  pack.finalize();
  return pack.pipe(new PassThrough());
}

const collect = (onText) => new Writable({ write: (chunk, _, done) => done(void onText(chunk)) });

export class Container {
  #chunks = [];
  #events = new EventEmitter().setMaxListeners(0);
  #ended = Promise.resolve();
  #isRunning = false;

  constructor(handle) {
    this.handle = handle;
    this.id = handle.id;
  }

  /** One that a command has started, for `exec` and the like. */
  static running(id) {
    const container = new Container(docker.getContainer(id));
    container.#isRunning = true;
    return container;
  }

  /** All that it has printed since it was last started. The engine keeps no order between output and errors. */
  get log() {
    return Buffer.concat(this.#chunks).toString();
  }

  async start() {
    const stream = await this.handle.attach({ stream: true, stdout: true, stderr: true });
    const sink = collect((chunk) => this.#events.emit("change", this.#chunks.push(chunk)));
    docker.modem.demuxStream(stream, sink, sink);
    unremoved.add(this);
    startedByTest.getStore()?.add(this);
    this.#chunks = [];
    this.#isRunning = true;
    this.#ended = once(stream, "end").then(() => {
      this.#isRunning = false;
      this.#events.emit("change");
    });
    await this.handle.start();
    this.ports = (await this.handle.inspect()).NetworkSettings.Ports;
    return this;
  }

  /** Resolves with the match. `from` skips that many characters, such as `log.length` from before an action. */
  async waitForLog(pattern, from = 0) {
    const signal = AbortSignal.timeout(WAIT_LIMIT_MS);
    for (;;) {
      const text = this.log.slice(from);
      const found = typeof pattern === "string" ? text.includes(pattern) : pattern.exec(text);
      if (found) return found;
      if (!this.#isRunning || signal.aborted)
        throw new Error(`The log never showed ${pattern}:\n${this.log.slice(-6000)}`);
      await once(this.#events, "change", { signal }).catch(() => {});
    }
  }

  async ready() {
    await this.waitForLog("all services started.");
    return this;
  }

  /** Resolves with the exit code, once the log is complete. */
  async exited() {
    await this.#ended;
    return (await this.handle.wait()).StatusCode;
  }

  async stop() {
    await this.handle.stop({ t: 60 });
    return this.exited();
  }

  /** `command` is a line for sh, or an array. */
  async exec(command, { user, env = {}, input } = {}) {
    if (!this.#isRunning) throw new Error(`The container has ended:\n${this.log.slice(-3000)}`);
    const exec = await this.handle.exec({
      Cmd: Array.isArray(command) ? command : ["sh", "-c", command],
      Env: Object.entries({ DISPLAY: ":0", ...env }).map((pair) => pair.join("=")),
      User: user,
      AttachStdin: input !== undefined,
      AttachStdout: true,
      AttachStderr: true,
    });
    const stream = await exec.start({ hijack: true, stdin: input !== undefined });
    const [stdout, stderr] = [[], []];
    docker.modem.demuxStream(
      stream,
      collect((chunk) => stdout.push(chunk)),
      collect((chunk) => stderr.push(chunk)),
    );
    if (input !== undefined) stream.end(input);
    await once(stream, "end");
    let state = await exec.inspect();
    while (state.Running) state = await exec.inspect();
    const bytes = Buffer.concat(stdout);
    return { code: state.ExitCode, stdout: bytes.toString(), stderr: Buffer.concat(stderr).toString(), bytes };
  }

  /** The trimmed output of a command that must succeed. */
  async sh(command, options) {
    const { code, stdout, stderr } = await this.exec(command, options);
    if (code !== 0) throw new Error(`${command} exited with ${code}:\n${stdout}${stderr}`);
    return stdout.trim();
  }

  /** Repeats a command until it succeeds, for effects that announce themselves to no one. */
  until(command, { env, ...options } = {}) {
    const repeated = () => this.sh(REPEAT, { ...options, env: { ...env, REPEATED: command } });
    return vi.waitFor(repeated, { timeout: 60_000, interval: 100 });
  }

  put(files) {
    return this.handle.putArchive(archive(files), { path: "/" });
  }

  /** The port on 127.0.0.1 at which one of `ports` is published. */
  port(number) {
    return Number(this.ports[`${number}/tcp`][0].HostPort);
  }

  get url() {
    return `http://127.0.0.1:${this.port(5800)}/`;
  }

  /** The generated one, as the log gives it. */
  get password() {
    return /\] password: (\S+)/.exec(this.log)?.[1];
  }

  remove() {
    unremoved.delete(this);
    return this.handle.remove({ force: true, v: true }).catch(() => {});
  }
}

/** A read-only container takes no files, so they go into an image first. */
async function imageWithFiles(image, files) {
  const draft = new Container(await docker.createContainer({ Image: image }));
  await draft.put(files);
  const { Id } = await draft.handle.commit();
  await draft.remove();
  atEnd(() =>
    docker
      .getImage(Id)
      .remove({ force: true, noprune: true })
      .catch(() => {}),
  );
  return Id;
}

/**
 * `app` is the body of /startapp.sh (null for none), `host` is Docker's HostConfig and `config` the rest of its
 * options. The container is removed when the test file ends, at the latest.
 */
export async function createContainer(options = {}) {
  const {
    image = images.applications,
    app = "exec sleep infinity",
    env = {},
    user,
    command,
    host = {},
    config = {},
  } = options;
  const files = { ...(app === null ? {} : { "/startapp.sh": script(app) }), ...options.files };
  const ports = (options.ports ?? (image === images.headless || host.NetworkMode ? [] : [5800, 5900])).map(
    (port) => `${port}/tcp`,
  );
  const container = new Container(
    await docker.createContainer({
      Image: host.ReadonlyRootfs ? await imageWithFiles(image, files) : image,
      Env: Object.entries({ ...(image !== images.headless && { OPEN_ACCESS: 1 }), ...env })
        .filter(([, value]) => value !== undefined)
        .map((pair) => pair.join("=")),
      User: user,
      Cmd: command,
      // Tests run the health check themselves. The engine's own would start a Node in every waiting container.
      Healthcheck: { Interval: A_DAY_NS },
      ExposedPorts: Object.fromEntries(ports.map((port) => [port, {}])),
      HostConfig: {
        ...(ports.length === 0 && { NetworkMode: "none" }),
        PortBindings: Object.fromEntries(ports.map((port) => [port, [{ HostIp: "127.0.0.1" }]])),
        ...host,
      },
      ...config,
    }),
  );
  atEnd(() => container.remove());
  if (!host.ReadonlyRootfs) await container.put(files);
  return container;
}

export async function startContainer(options) {
  return (await createContainer(options)).start();
}

/** A container in which all services have started. */
export async function readyContainer(options) {
  return (await startContainer(options)).ready();
}

/** Runs a container to its end. No one connects meanwhile, so it gets no network unless `host` names one. */
export async function runContainer(options) {
  const container = await startContainer({ ports: [], ...options });
  const code = await container.exited();
  await container.remove();
  return { code, log: container.log };
}
