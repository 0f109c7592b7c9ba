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
  /** Debug lines from before it is known whether anyone wants them. */
  private static undecided: (() => void)[] | undefined = [];
  private readonly tag: string;
  private readonly prefix: string;
  private unsaid: string[] | undefined;
  private postponed: Explanation[] | undefined;

  constructor(tag: string, prefix = "") {
    this.tag = tag;
    this.prefix = prefix;
  }

  /** A file or a secret may still switch debug mode on, until `isFinal`. */
  static setDebugging(isOn: boolean, isFinal: boolean): void {
    Log.debugging = isOn;
    if (isOn) for (const print of Log.undecided?.splice(0) ?? []) print();
    if (isFinal) Log.undecided = undefined;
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

  readonly warn = (explanation: Explanation): void => {
    this.showProgress();
    if (this.postponed) this.postponed.push(explanation);
    else this.info(`WARNING: ${explain(explanation)}`);
  };

  debug(text: string): void {
    if (Log.debugging) this.info(text);
    else Log.undecided?.push(() => this.info(text));
  }

  /** What is routine shows in debug mode only. */
  note(text: string, isRoutine: boolean): void {
    if (isRoutine) this.debug(text);
    else this.info(text);
  }

  /** That a step begins or ends. */
  progress(text: string): void {
    if (this.unsaid) this.unsaid.push(text);
    else this.info(text);
  }

  /** Until a warning, an error or `showProgress`. */
  hideProgress(): void {
    if (!Log.debugging) this.unsaid = [];
  }

  showProgress(): void {
    for (const text of this.unsaid ?? []) this.info(text);
    this.unsaid = undefined;
  }

  /** Until an error or `releaseWarnings`. */
  postponeWarnings(): void {
    this.postponed = [];
  }

  releaseWarnings(): void {
    const warnings = this.postponed ?? [];
    this.postponed = undefined;
    warnings.forEach(this.warn);
  }

  /** Reports an error, and returns the exit code that goes with it. */
  failure(error: unknown): number {
    this.showProgress();
    this.releaseWarnings();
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
