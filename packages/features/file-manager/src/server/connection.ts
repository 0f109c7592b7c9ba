import type { WebSocket } from "ws";
import type { Batch, Reply } from "../protocol.ts";
import type { FileManager } from "./file-manager.ts";
import { asRefusal, Refusal } from "./refusal.ts";
import { Session } from "./session.ts";

const REQUEST_LIMIT = 64 * 1024;
/** With more messages waiting, the socket is not read, and the sender has to wait for the disk. */
const WAITING_LIMIT = 4;
const UPLOAD_IDLE_MS = 2 * 60_000;

function parseRequest(data: Buffer): Record<string, unknown> | null {
  try {
    return JSON.parse(data.toString("utf8", 0, REQUEST_LIMIT));
  } catch {
    throw new Refusal("badRequest", { sentence: `A request must be JSON, of ${REQUEST_LIMIT} bytes at most.` });
  }
}

export interface Peer {
  /** Asked before each request is carried out, since it may have waited. */
  isAllowed(): boolean;
  /** Told how many bytes of messages are waiting. */
  onBacklog(bytes: number): void;
}

/** Answers a socket's messages one after another. */
export function serveConnection(manager: FileManager, socket: WebSocket, peer: Peer): void {
  const send = (message: Batch | Reply): Promise<void> =>
    new Promise((resolve) => socket.send(JSON.stringify(message), () => resolve()));
  const session = new Session(manager, async (batch) => {
    if (socket.readyState !== socket.OPEN)
      throw new Refusal("badRequest", { code: "EPIPE", sentence: "The connection has ended." });
    await send(batch);
  });

  let waiting = 0;
  let backlog = 0;
  let queue = Promise.resolve();
  const enqueue = (job: () => Promise<unknown>): void => {
    if (++waiting > WAITING_LIMIT) socket.pause();
    queue = queue.then(job).then(() => {
      if (--waiting <= WAITING_LIMIT) socket.resume();
    });
  };
  const idle = setTimeout(() => waiting === 0 && enqueue(() => session.dropUpload()), UPLOAD_IDLE_MS);

  socket.on("message", (data: Buffer, isBinary) => {
    backlog += data.length;
    peer.onBacklog(backlog);
    enqueue(async () => {
      try {
        if (!peer.isAllowed()) throw new Refusal("sessionEnded");
        await send({ result: await (isBinary ? session.takePiece(data) : session.handle(parseRequest(data))) });
      } catch (error) {
        await send(asRefusal(error).reply);
      }
      backlog -= data.length;
      peer.onBacklog(backlog);
      idle.refresh();
    });
  });
  socket.on("close", () =>
    enqueue(() => {
      clearTimeout(idle);
      return session.dropUpload();
    }),
  );
}
