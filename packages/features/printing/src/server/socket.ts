import { once } from "node:events";
import { chmodSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { ATTRIBUTE_BYTES, decode, encode, type Message } from "../ipp/message.ts";
import { MIB } from "../protocol.ts";
import { PRINTER_PATH } from "./description.ts";
import type { Printer } from "./printer.ts";
import { WAIT_MS } from "./spool.ts";

const MOST_CONNECTIONS = 128;
const IDLE_MS = 60_000;
/** libcups shows our reason only if it could send all. What is refused is therefore read on, up to here. */
const DRAINED_BYTES = 1024 * MIB;

/** Each loop over it goes on where the last has stopped. */
const chunksOf = (request: IncomingMessage): AsyncIterable<Buffer> => request.iterator({ destroyOnReturn: false });

/** Its `document` is only what has come so far. */
async function readAttributes(request: IncomingMessage): Promise<Message | undefined> {
  let start = Buffer.alloc(0);
  for await (const chunk of chunksOf(request)) {
    start = Buffer.concat([start, chunk]);
    const message = decode(start);
    if (message || start.length > ATTRIBUTE_BYTES) return message;
  }
  return undefined;
}

async function* documentOf({ document }: Message, request: IncomingMessage): AsyncIterable<Buffer> {
  yield document;
  yield* chunksOf(request);
}

/** GTK cannot read a response in chunks. */
function send(response: ServerResponse, status: number, type: string, body: Buffer | string): void {
  response.writeHead(status, { "content-type": type, "content-length": Buffer.byteLength(body) }).end(body);
}

async function serve(request: IncomingMessage, response: ServerResponse, printer: Printer): Promise<void> {
  if (request.method !== "POST") {
    if (request.url === `${PRINTER_PATH}.ppd`) return send(response, 200, "application/vnd.cups-ppd", printer.ppd);
    return send(response, 404, "text/plain", "This is a printer. Send it IPP.\n");
  }
  const message = await readAttributes(request);
  const answer = message && (await printer.answer(message, documentOf(message, request), request.socket));
  let drained = 0;
  for await (const { length } of chunksOf(request)) {
    drained += length;
    if (drained > DRAINED_BYTES) return void response.destroy();
  }
  if (answer) send(response, 200, "application/ipp", encode(answer));
  else send(response, 400, "text/plain", "The request is not IPP, or its attributes are too long.\n");
}

/** IPP over HTTP on a Unix socket, for the application's user alone. */
export async function listenForJobs(path: string, printer: Printer): Promise<Server> {
  const server = createServer({ keepAliveTimeout: IDLE_MS, requestTimeout: WAIT_MS }, (request, response) =>
    serve(request, response, printer).catch(() => response.destroy()),
  );
  server.on("connection", (socket) => socket.once("close", () => printer.hangUp(socket)));
  server.maxConnections = MOST_CONNECTIONS;
  rmSync(path, { force: true });
  await once(server.listen(path).unref(), "listening");
  chmodSync(path, 0o600);
  return server;
}
