import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

/** A failure whose message says all that there is to say. */
export class SetupError extends Error {}

const running = new Set();
let interrupted = false;

export const say = (text) => console.error(`==> ${text}`);

/**
 * Runs a program to its end. `quiet` holds its output back unless it fails, for work that runs beside other work.
 * `capture` returns its standard output.
 */
export async function run(command, args, { quiet = false, capture = false, env } = {}) {
  if (interrupted) throw new SetupError("Interrupted.");
  const stdio = quiet ? ["ignore", "pipe", "pipe"] : ["inherit", capture ? "pipe" : "inherit", "inherit"];
  const child = spawn(command, args, { stdio, env: { ...process.env, ...env } });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => output.push(chunk));
  running.add(child);
  const [status] = await once(child, "close").finally(() => running.delete(child));
  if (status === 0) return String(Buffer.concat(output));
  if (interrupted) throw new SetupError("Interrupted.");
  if (quiet) process.stderr.write(Buffer.concat(output));
  throw new SetupError(`"${[command, ...args].join(" ")}" failed.`);
}

/** Like Promise.all, but nothing is still running when it fails. */
export async function together(...work) {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** The frame of `npm start`, `npm test` and a release: programs are told of a signal and awaited, then `atEnd`'s steps run. */
export async function main(work) {
  process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      interrupted = true;
      for (const child of running) child.kill("SIGINT");
    });
  }
  const lastSteps = [];
  try {
    const [major, minor] = process.versions.node.split(".").map(Number);
    if (major < 20 || (major === 20 && minor < 19)) {
      throw new SetupError(`This is Node ${process.versions.node}. Install Node 20.19 or later.`);
    }
    await work((step) => lastSteps.push(step));
  } catch (error) {
    console.error(error instanceof SetupError ? `\n${error.message}` : error);
    process.exitCode = interrupted ? 130 : 1;
  }
  for (const step of lastSteps) await step();
}
