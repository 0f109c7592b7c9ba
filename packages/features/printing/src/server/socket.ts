import { once } from "node:events";
import { chmodSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { ATTRIBUTE_BYTES, decode, encode } from "../ipp/message.ts";
import { JOB_BYTES, MIB } from "../protocol.ts";
import { type Refusal, tooLarge } from "../refusal.ts";
import { PRINTER_PATH } from "./description.ts";
import type { Printer } from "./printer.ts";
import { type Spool, tooBusy, WAIT_MS } from "./spool.ts";

const MOST_CONNECTIONS = 128;
const IDLE_MS = 60_000;
/** libcups shows our reason only if it could send all. What is refused is therefore read on, up to here. */
const DRAINED_BYTES = 1024 * MIB;

let arrivingBytes = 0;

/** With a refusal, the bytes are only the start, which has the attributes. */
async function readBody(request: IncomingMessage, spool: Spool): Promise<{ bytes: Buffer; refusal?: Refusal }> {
  let chunks: Buffer[] = [];
  let [read, held] = [0, 0];
  let refusal: Refusal | undefined;
  try {
    for await (const chunk of request as AsyncIterable<Buffer>) {
      read += chunk.length;
      if (read > DRAINED_BYTES) throw tooLarge();
      if (refusal) continue;
      chunks.push(chunk);
      held += chunk.length;
      arrivingBytes += chunk.length;
      // A full printer still has to list and cancel its jobs.
      if (read <= ATTRIBUTE_BYTES) continue;
      if (read > JOB_BYTES + ATTRIBUTE_BYTES) refusal = tooLarge();
      else if (!spool.makeRoomFor(arrivingBytes)) refusal = tooBusy();
      else continue;
      chunks = [Buffer.concat(chunks, ATTRIBUTE_BYTES)];
      arrivingBytes -= held;
      held = 0;
    }
    return { bytes: Buffer.concat(chunks), refusal };
  } finally {
    arrivingBytes -= held;
  }
}

/** GTK cannot read a response in chunks. */
function send(response: ServerResponse, status: number, type: string, body: Buffer | string): void {
  response.writeHead(status, { "content-type": type, "content-length": Buffer.byteLength(body) }).end(body);
}

async function serve(
  request: IncomingMessage,
  response: ServerResponse,
  printer: Printer,
  spool: Spool,
): Promise<void> {
  if (request.method !== "POST") {
    if (request.url === `${PRINTER_PATH}.ppd`) return send(response, 200, "application/vnd.cups-ppd", printer.ppd);
    return send(response, 404, "text/plain", "This is a printer. Send it IPP.\n");
  }
  const { bytes, refusal } = await readBody(request, spool);
  const message = decode(bytes);
  if (!message) return send(response, 400, "text/plain", "The request is not IPP, or its attributes are too long.\n");
  const answer = refusal ? printer.refuse(message, refusal) : await printer.answer(message);
  send(response, 200, "application/ipp", encode(answer));
}

/** IPP over HTTP on a Unix socket, for the application's user alone. */
export async function listenForJobs(path: string, printer: Printer, spool: Spool): Promise<Server> {
  const server = createServer({ keepAliveTimeout: IDLE_MS, requestTimeout: WAIT_MS }, (request, response) =>
    serve(request, response, printer, spool).catch(() => response.destroy()),
  );
  server.maxConnections = MOST_CONNECTIONS;
  rmSync(path, { force: true });
  await once(server.listen(path).unref(), "listening");
  chmodSync(path, 0o600);
  return server;
}
