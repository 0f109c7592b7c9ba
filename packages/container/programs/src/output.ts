import { readSync } from "node:fs";
import { Socket, type SocketConstructorOpts } from "node:net";
import { isatty, ReadStream } from "node:tty";

/** Past this much in one period, reading pauses and the writer waits. Nothing is dropped. */
const PERIOD_MS = 50;
const LINES_A_PERIOD = 1000;
const BYTES_A_PERIOD = 256 * 1024;
/** No more than this can be left in a pipe or a terminal by a process that has ended. */
const BACKLOG_READS = 32;

const buffer = Buffer.allocUnsafe(4096);

export interface Output {
  /** Takes at once what an ended process left unread. The end of the stream may never come: a child can hold it. */
  drain(): void;
}

const open = new Set<Output>();

/** For the last words of orphans, which no exit event announces. */
export function drainAllOutput(): void {
  for (const output of open) output.drain();
}

/** `onBytes` must copy what it keeps. It returns how many lines it logged. */
export function readOutput(descriptor: number, onBytes: (bytes: Buffer) => number, onClose?: () => void): Output {
  let periodStart = 0;
  let load = 0;
  const callback = (length: number): boolean => {
    const now = performance.now();
    if (now - periodStart >= PERIOD_MS) [periodStart, load] = [now, 0];
    load += Math.max(onBytes(buffer.subarray(0, length)) / LINES_A_PERIOD, length / BYTES_A_PERIOD);
    if (load < 1) return true;
    setTimeout(() => stream.resume(), Math.floor(load) * PERIOD_MS);
    return false;
  };
  const options = { onread: { buffer, callback } } as SocketConstructorOpts;
  const stream = isatty(descriptor)
    ? new ReadStream(descriptor, options)
    : new Socket({ ...options, fd: descriptor, readable: true, writable: false });
  // A terminal reports its end as the error EIO.
  stream.on("error", () => {});
  stream.on("close", () => {
    open.delete(output);
    onClose?.();
  });
  stream.resume().unref();

  const output: Output = {
    drain() {
      for (let reads = 0; reads < BACKLOG_READS && !stream.destroyed; reads++) {
        let length = 0;
        try {
          length = readSync(descriptor, buffer);
        } catch {
          // EAGAIN or EIO: there is nothing more.
        }
        if (length === 0) return;
        onBytes(buffer.subarray(0, length));
      }
    },
  };
  open.add(output);
  return output;
}
