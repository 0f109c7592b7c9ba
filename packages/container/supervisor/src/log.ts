import { writeSync } from "node:fs";
import { ExplainedError, type Explanation, errorCode, explain } from "@baseimage-gui/errors";
import { adviceFor } from "@baseimage-gui/files";

const NARROWEST_TAG = 12;

function write(text: string): void {
  let bytes = Buffer.from(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(writeSync(Log.descriptor, bytes));
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") return;
      // Someone made the shared descriptor non-blocking. Queueing instead would let a flood fill memory.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Writes `[TAG] TEXT` lines to the container's log. */
export class Log {
  /** Grows to the longest service name. */
  static tagWidth = NARROWEST_TAG;
  static debugging = false;
  /** Of our own lines, only warnings and errors. */
  static quiet = false;
  static descriptor = 1;
  private readonly tag: string;
  private readonly prefix: string;

  constructor(tag: string, prefix = "") {
    this.tag = tag;
    this.prefix = prefix;
  }

  /** For what one script, variable or step has to say. */
  about(name: string): Log {
    return new Log(this.tag, `${name}: `);
  }

  /** A line that starts with ":::" is printed bare. */
  readonly lines = (lines: string[]): void => {
    const start = `[${this.tag.padEnd(Log.tagWidth)}] ${this.prefix}`;
    write(lines.map((line) => (line.startsWith(":::") ? `${line.slice(3)}\n` : `${start}${line}\n`)).join(""));
  };

  readonly info = (text: string): void => {
    if (!Log.quiet || /^(WARNING|ERROR)/.test(text)) this.lines(text.split("\n"));
  };

  readonly warn = (explanation: Explanation): void => this.info(`WARNING: ${explain(explanation)}`);

  debug(text: string): void {
    if (Log.debugging) this.info(text);
  }

  /** Reports an error, and returns the exit code that goes with it. */
  failure(error: unknown): number {
    this.info(`ERROR: ${describeError(error)}`);
    return error instanceof ExplainedError ? error.exitCode : 1;
  }
}

export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof ExplainedError) return error.message;
  if (errorCode(error) === undefined) return error.stack ?? error.message;
  return "path" in error || errorCode(error) === "ENOSPC" ? `${error.message}. ${adviceFor(error)}` : error.message;
}
