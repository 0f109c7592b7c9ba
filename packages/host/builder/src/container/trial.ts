import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { type Answers, PROBE_PATH } from "@baseimage-gui/protocol/probe";
import type { Container, ContainerCreateOptions } from "dockerode";
import { pack } from "tar-stream";
import { type Engine, engineMessage, unlessMissing } from "../engine/connect.ts";
import { execute } from "../engine/execute.ts";
import { readLines } from "../engine/messages.ts";
import { proxyVariables } from "../engine/proxies.ts";
import { ExitCode } from "../exit-code.ts";
import { Tail } from "../failure.ts";
import { findSources } from "../sources.ts";
import type { Subject } from "./subject.ts";

/** Longer than the init system's own grace time, with room for finish scripts. */
export const STOP_SECONDS = 30;
/** Browsers crash in the engine's 64 MB. It is a limit: only what is used takes memory. */
export const SHARED_MEMORY_BYTES = 2 ** 30;
/** How long past its own limit the probe may take to say so. */
const PROBE_SLACK_MS = 30_000;

export interface Asking {
  seconds: number;
  /** Further seconds for which it may watch what has come in time. */
  overtime?: number;
  argument?: string;
  signal: AbortSignal;
}

/** Something that was waited for did not come. Its message says what was there instead. */
export class NotSeen extends Error {}

export class PortTaken extends ExplainedError {}

/** A container with the probe in it, which lasts as long as one command, unless it is left running. */
export class Trial {
  readonly log = new Tail();
  /** Its exit code, once its whole log has been read. */
  exited: Promise<number> = Promise.resolve(0);
  private readonly engine: Engine;
  readonly container: Container;
  private readonly left = new AbortController();

  constructor(engine: Engine, container: Container) {
    this.engine = engine;
    this.container = container;
  }

  /** Makes the container, lends it to `work`, and then removes it with its anonymous volumes. */
  static async use<T>(engine: Engine, options: ContainerCreateOptions, work: (trial: Trial) => Promise<T>): Promise<T> {
    const { Env = [] } = options;
    const proxies = Object.entries(
      proxyVariables(
        engine,
        Env.map((entry) => entry.replace(/=.*/s, "")),
      ),
    );
    const settings = { ...options, Env: [...proxies.map((entry) => entry.join("=")), ...Env] };
    const container = await engine.docker.createContainer(settings).catch(refuseToStart);
    const trial = new Trial(engine, container);
    try {
      return await work(trial);
    } finally {
      if (!trial.left.signal.aborted) await container.remove({ force: true, v: true }).catch(unlessMissing);
    }
  }

  /** Puts in the probe, and for a base image an application. */
  async equip({ name, isBare }: Subject): Promise<void> {
    const archive = pack();
    archive.entry(
      { name: PROBE_PATH.slice(1), mode: 0o755 },
      readFileSync(join(findSources(), "dist/tools/probe.cjs")),
    );
    if (isBare) archive.entry({ name: "startapp.sh", mode: 0o755 }, `#!/bin/sh\nexec ${PROBE_PATH} stand-in\n`);
    archive.finalize();
    await this.container.putArchive(Readable.from(archive), { path: "/" }).catch((error) => {
      throw new Error(`The probe could not be put into ${name}: ${engineMessage(error)}.`);
    });
  }

  async start(onLine: (line: string) => void): Promise<void> {
    await this.container.start().catch(refuseToStart);
    const output = new PassThrough();
    const abortSignal = this.left.signal;
    const stream = await this.container.logs({ follow: true, stdout: true, stderr: true, abortSignal });
    this.engine.docker.modem.demuxStream(stream, output, output);
    stream.on("close", () => output.end()).on("error", () => {});
    const read = readLines(output, (line) => {
      this.log.add(line);
      onLine(line);
    });
    this.exited = Promise.all([this.container.wait({ abortSignal }), read]).then(([{ StatusCode }]) => StatusCode);
    this.exited.catch(() => {});
  }

  /** Waits for one of the probe's answers, but no longer than the container lives. */
  async probe<Name extends keyof Answers>(
    name: Name,
    { seconds, overtime = 0, argument = "", signal }: Asking,
  ): Promise<Answers[Name]> {
    const done = new AbortController();
    const stopped = this.exited.then((code) => Promise.reject(new NotSeen(`the container exited with status ${code}`)));
    const asked = execute(this.container, [PROBE_PATH, name, String(seconds), argument]).catch(async (error) => {
      // A container that is ending takes the probe with it, and that is the news.
      await Promise.race([stopped, delay(2000, undefined, { signal: done.signal })]);
      throw new NotSeen(engineMessage(error));
    });
    const hung = delay((seconds + overtime) * 1000 + PROBE_SLACK_MS, undefined, {
      signal: AbortSignal.any([signal, done.signal]),
    });
    try {
      return JSON.parse(await Promise.race([asked, stopped, hung.then(() => Promise.reject(new NotSeen("it hangs")))]));
    } finally {
      done.abort();
    }
  }

  async stop(): Promise<number> {
    await stopContainer(this.container);
    return this.exited;
  }

  leaveRunning(): void {
    this.left.abort();
  }
}

export async function stopContainer(container: Container): Promise<void> {
  await container.stop({ t: STOP_SECONDS }).catch((error) => {
    const alreadyStopped = error.statusCode === 304;
    if (!alreadyStopped) throw error;
  });
}

function refuseToStart(error: unknown): never {
  const reason = engineMessage(error);
  const isPort = /already (in use|allocated)/.test(reason);
  throw new (isPort ? PortTaken : ExplainedError)(
    {
      what: isPort
        ? `The port is taken (${quote(reason.replace(/.*\): /s, "").slice(-79))}).`
        : `The engine refused the container: ${reason}.`,
      consequence: "It is not running.",
      fix: isPort
        ? "Choose another with --port or --publish."
        : 'Check the options; "baseimage-gui doctor" checks the engine.',
    },
    ExitCode.failed,
  );
}
