import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { constants } from "node:os";
import { ExplainedError, type Explanation, errorCode } from "@baseimage-gui/errors";
import { TEXT_FILE_LIMIT } from "@baseimage-gui/files";
import { type Command, commandFor } from "./command.ts";
import { LineSplitter } from "./line-splitter.ts";
import { type Output, readOutput } from "./output.ts";
import { openPipe } from "./pipe.ts";
import { openMasters } from "./terminal.ts";

export interface RunOptions {
  environment: Record<string, string>;
  folder?: string;
  /** Gets standard error, and standard output unless `onBytes` does. Without it they are dropped. */
  onLines?: ((lines: string[]) => void) | undefined;
  onBytes?: (bytes: Buffer) => void;
  /** Sends SIGTERM to the program's process group, and SIGKILL `killAfterMs` later. */
  signal?: AbortSignal;
  killAfterMs?: number;
}

export interface ScriptOptions extends RunOptions {
  /** What follows if the file cannot run. */
  consequence: string;
  warn(explanation: Explanation): void;
  interpreter?: string;
}

type Stream = number | "ignore" | "inherit" | "pipe" | "ipc";
let nullDevice: number | undefined;

/** `spawn`, with /dev/null in place of the terminals that this process holds for other children. */
export function spawnSealed([program, ...args]: Command, streams: Stream[], options: SpawnOptions): ChildProcess {
  const stdio = [...streams];
  for (const master of openMasters) {
    nullDevice ??= openSync("/dev/null", "r");
    while (stdio.length < master) stdio.push("ignore");
    stdio[master] = nullDevice;
  }
  return spawn(program, args, { ...options, stdio });
}

/** The status as a shell reports it. */
export function statusOf(code: number | null, signal: NodeJS.Signals | null): number {
  return code ?? 128 + (signal ? constants.signals[signal] : 0);
}

function endOnAbort(child: ChildProcess, { signal, killAfterMs = 0 }: RunOptions): void {
  const send = (name: NodeJS.Signals): void => {
    try {
      process.kill(-(child.pid as number), name);
    } catch {
      // It has ended already.
    }
  };
  const end = (): void => {
    send("SIGTERM");
    const timer = setTimeout(() => send("SIGKILL"), killAfterMs);
    child.once("exit", () => clearTimeout(timer));
  };
  if (signal?.aborted) end();
  signal?.addEventListener("abort", end, { once: true });
  child.once("exit", () => signal?.removeEventListener("abort", end));
}

/** Runs a command with empty input, in a process group of its own. Resolves with its status once it has exited. */
export function run(command: Command, options: RunOptions): Promise<number> {
  const { onLines, onBytes } = options;
  const outputs: Output[] = [];
  const writeEnds: number[] = [];
  const pipeTo = (reader: (bytes: Buffer) => number): number => {
    const { read, write } = openPipe();
    outputs.push(readOutput(read, reader));
    writeEnds.push(write);
    return write;
  };
  const splitter = new LineSplitter();
  const log = (lines: string[]): number => {
    if (lines.length > 0) onLines?.(lines);
    return lines.length;
  };
  const keep = (bytes: Buffer): number => {
    onBytes?.(Buffer.from(bytes));
    return 0;
  };
  const errors = onLines ? pipeTo((bytes) => log(splitter.push(bytes))) : "ignore";
  const streams: Stream[] = ["ignore", onBytes ? pipeTo(keep) : errors, errors];

  return new Promise<number>((resolve, reject) => {
    try {
      const child = spawnSealed(command, streams, { env: options.environment, cwd: options.folder, detached: true });
      child.once("error", reject);
      if (child.pid !== undefined) endOnAbort(child, options);
      child.once("exit", (code, signal) => {
        for (const output of outputs) output.drain();
        log(splitter.flush());
        resolve(statusOf(code, signal));
      });
    } finally {
      for (const descriptor of writeEnds) closeSync(descriptor);
    }
  });
}

function explainRefusal(path: string, code: string | undefined, consequence: string): ExplainedError {
  const fix =
    code === "E2BIG"
      ? `Shorten the longest variable or argument: the kernel's limit for one is ${TEXT_FILE_LIMIT / 8} bytes.`
      : `Check that user ${process.getuid?.()} may execute it, and that it is not on a mount with "noexec".`;
  return new ExplainedError({ what: `The kernel refused to run ${path} (${code}).`, consequence, fix }, 126);
}

/** Runs a file that a user wrote. */
export async function runScript(path: string, args: string[], options: ScriptOptions): Promise<number> {
  const command = commandFor(path, { ...options, searchPath: options.environment.PATH });
  try {
    return await run([...command, ...args], options);
  } catch (error) {
    throw explainRefusal(path, errorCode(error), options.consequence);
  }
}
