import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { HostError } from "../../packages/host/builder/src/private-engine/host.mjs";

/** @import { ChildProcess, StdioOptions } from "node:child_process" */
/** @typedef {(step: () => unknown) => void} AtEnd Adds a step that runs last, however the work ends. */
/** @typedef {{ quiet?: boolean, capture?: boolean, env?: NodeJS.ProcessEnv }} RunOptions */

/** A failure whose message says all that there is to say. */
export class SetupError extends Error {}

/** @type {Set<ChildProcess>} */
const running = new Set();
const interruption = new AbortController();
const { signal } = interruption;

/** @param {string} text */
export const say = (text) => console.error(`==> ${text}`);
export const caller = { say, signal };

/**
 * Runs a program to its end. `quiet` holds its output back unless it fails, for work that runs beside other work.
 * `capture` returns its standard output.
 * @param {string} command
 * @param {string[]} args
 * @param {RunOptions} [options]
 */
export async function run(command, args, { quiet = false, capture = false, env } = {}) {
  signal.throwIfAborted();
  /** @type {StdioOptions} */
  const stdio = quiet ? ["ignore", "pipe", "pipe"] : ["inherit", capture ? "pipe" : "inherit", "inherit"];
  const child = spawn(command, args, { stdio, env: { ...process.env, ...env } });
  /** @type {Buffer[]} */
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => output.push(chunk));
  running.add(child);
  const [status] = await once(child, "close").finally(() => running.delete(child));
  if (status === 0) return String(Buffer.concat(output));
  signal.throwIfAborted();
  if (quiet) process.stderr.write(Buffer.concat(output));
  throw new SetupError(`"${[command, ...args].join(" ")}" failed.`);
}

/**
 * Like Promise.all, but nothing is still running when it fails.
 * @param {unknown[]} work
 */
export async function together(...work) {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/**
 * The frame of `npm start`, `npm test` and a release: programs are told of a signal and awaited, then `atEnd`'s steps run.
 * @param {(atEnd: AtEnd) => Promise<unknown>} work
 */
export async function main(work) {
  process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(name, () => {
      interruption.abort(new SetupError("Interrupted."));
      for (const child of running) child.kill("SIGINT");
    });
  }
  /** @type {(() => unknown)[]} */
  const lastSteps = [];
  try {
    const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
    if (major < 20 || (major === 20 && minor < 19)) {
      throw new SetupError(`This is Node ${process.versions.node}. Install Node 20.19 or later.`);
    }
    await work((step) => lastSteps.push(step));
  } catch (thrown) {
    const error = signal.aborted && !(thrown instanceof SetupError) ? signal.reason : thrown;
    console.error(error instanceof SetupError || error instanceof HostError ? `\n${error.message}` : error);
    process.exitCode = signal.aborted ? 130 : 1;
  }
  for (const step of lastSteps) await step();
}
