import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { errorCode } from "@baseimage-gui/errors";
import { Failure, Tail } from "./failure.ts";
import type { Step } from "./progress.ts";

interface Options {
  step: Step;
  signal: AbortSignal | undefined;
  cwd?: string;
  /** What to do if it fails. */
  fix: string;
}

/** Runs a program of the host's. When aborted, it waits for the program to clean up after itself. */
export async function runProgram(command: string, args: string[], { step, signal, cwd, fix }: Options): Promise<void> {
  signal?.throwIfAborted();
  const tail = new Tail();
  const child = spawn(command, args, { cwd, stdio: ["ignore", "pipe", "pipe"], detached: true });
  const interrupt = (): unknown => child.pid && child.exitCode === null && process.kill(-child.pid, "SIGINT");
  signal?.addEventListener("abort", interrupt);
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on("line", (line) => {
      tail.add(line);
      step.output(line);
    });
  }
  const problem = await once(child, "close").then(
    ([status, killer]) => (status === 0 ? undefined : `ended with ${killer ?? `status ${status}`}`),
    (error) => (errorCode(error) === "ENOENT" ? "is not installed" : `could not be started (${errorCode(error)})`),
  );
  signal?.removeEventListener("abort", interrupt);
  signal?.throwIfAborted();
  if (problem)
    throw new Failure({ what: `${command} ${problem}.`, consequence: "Nothing was built.", fix }, tail.lines);
}

export const isInstalled = (program: string): boolean => !spawnSync(program, ["--version"], { stdio: "ignore" }).error;
