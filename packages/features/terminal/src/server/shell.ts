import { closeSync, readSync, writeSync } from "node:fs";
import { ReadStream } from "node:tty";
import { errorCode } from "@baseimage-gui/errors";
import { openTerminal, resizeTerminal, spawnSealed } from "@baseimage-gui/programs";
import { withUtf8 } from "./locale.ts";
import { endSession } from "./session-processes.ts";

/**
 * A session's leader that opens a terminal makes it its controlling one. With iutf8, the kernel's own line editing,
 * which dash, `cat` and `read` rely on, erases all bytes of a character.
 */
const TAKE_TERMINAL = 'exec <>"$1"; PATH="$PATH:/usr/bin:/bin" stty iutf8; exec "$2"';
const WRITE_RETRY_MS = 10;
/** More than a terminal holds. */
const BACKLOG_BYTES = 128 * 1024;

export interface ShellOptions {
  path: string;
  environment: Record<string, string>;
}

/** A shell in a session of its own, on a pseudo-terminal. */
export class Shell {
  readonly output: ReadStream;
  /** Resolves once the shell has ended, and all that it wrote has gone to `output`'s listeners. */
  readonly ended: Promise<void>;
  private readonly terminal = openTerminal();
  private readonly pid: number | undefined;
  private input: Buffer = Buffer.alloc(0);
  private retry: NodeJS.Timeout | undefined;

  constructor({ path, environment }: ShellOptions) {
    const { master, slave, forget } = this.terminal;
    // A terminal reports its end as the error EIO.
    this.output = new ReadStream(master).on("error", () => {}).on("close", forget);
    const child = spawnSealed(["/bin/sh", "-c", TAKE_TERMINAL, "sh", this.terminal.path, path], [slave, slave, slave], {
      env: { ...withUtf8(environment), SHELL: path, TERM: "xterm-256color", COLORTERM: "truecolor" },
      cwd: "/tmp",
      detached: true,
    });
    this.pid = child.pid;
    this.ended = new Promise((resolve) => child.once("exit", resolve).once("error", resolve)).then(() => {
      this.takeBacklog();
      closeSync(slave);
    });
  }

  /** How much of what was typed the shell has yet to take. */
  get backlog(): number {
    return this.input.length;
  }

  write(bytes: Buffer): void {
    this.input = Buffer.concat([this.input, bytes]);
    if (!this.retry) this.flush();
  }

  resize(columns: number, rows: number): void {
    if (!this.output.destroyed) resizeTerminal(this.terminal, columns, rows);
  }

  async close(): Promise<void> {
    this.output.destroy();
    if (this.pid !== undefined) await endSession(this.pid);
  }

  /** Node's streams block on a terminal that is full, which would stop the whole server. */
  private flush(): void {
    this.retry = undefined;
    try {
      while (this.input.length > 0 && !this.output.destroyed) {
        this.input = this.input.subarray(writeSync(this.terminal.master, this.input));
      }
    } catch (error) {
      if (errorCode(error) === "EAGAIN") this.retry = setTimeout(() => this.flush(), WRITE_RETRY_MS);
    }
  }

  /** The stream's end may never come, since a job in the background can hold the terminal. */
  private takeBacklog(): void {
    if (this.output.destroyed) return;
    // Reading makes the stream emit what it holds.
    while (this.output.read() !== null);
    const buffer = Buffer.allocUnsafe(BACKLOG_BYTES);
    let length = 0;
    try {
      for (let more = 1; more > 0 && length < buffer.length; length += more) {
        more = readSync(this.terminal.master, buffer.subarray(length));
      }
    } catch {
      // EAGAIN: there is nothing more.
    }
    if (length > 0) this.output.emit("data", buffer.subarray(0, length));
  }
}
