import { createInterface } from "node:readline";
import { addAbortSignal, type Readable } from "node:stream";

/** What the engine streams while it builds, pulls, pushes or imports. */
export interface Message {
  stream?: string;
  status?: string;
  id?: string;
  progressDetail?: { current?: number; total?: number };
  aux?: { ID?: string; Digest?: string; Size?: number };
  error?: string;
}

/** Reads the stream to its end, and throws the error that it reports, if any. */
export async function follow(
  stream: NodeJS.ReadableStream,
  signal: AbortSignal | undefined,
  onMessage: (message: Message) => void,
): Promise<void> {
  if (signal) addAbortSignal(signal, stream as Readable);
  try {
    for await (const line of createInterface({ input: stream })) {
      if (!line.trim()) continue;
      const message: Message = JSON.parse(line);
      if (message.error) throw new Error(message.error);
      onMessage(message);
    }
  } finally {
    (stream as Readable).destroy();
  }
}

const LINE_LIMIT = 16_384;

/** Reads a container's output, which need never end a line. */
export async function readLines(output: Readable, onLine: (line: string) => void): Promise<void> {
  let rest = "";
  for await (const chunk of output.setEncoding("utf8")) {
    const lines = `${rest}${chunk}`.split(/\r?\n/);
    rest = (lines.pop() as string).slice(0, LINE_LIMIT);
    for (const line of lines) onLine(line);
  }
  if (rest) onLine(rest);
}
