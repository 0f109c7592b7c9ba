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
