import { createServer, type Server } from "node:net";

const MOST_CONNECTIONS = 64;

/** Takes one line of JSON on each connection, and sends one back. If `answer` rejects, it hangs up. */
export function createJsonServer<Request>(limit: number, answer: (request: Request) => Promise<object>): Server {
  const answerLine = async (line: Buffer): Promise<object> => answer(JSON.parse(line.toString()));
  const server = createServer((socket) => {
    let received = Buffer.alloc(0);
    socket.on("error", () => {});
    socket.on("data", (bytes: Buffer) => {
      received = Buffer.concat([received, bytes]);
      if (received.length > limit) socket.destroy();
      if (socket.destroyed || !bytes.includes("\n")) return;
      socket.removeAllListeners("data");
      answerLine(received).then(
        (reply) => socket.end(`${JSON.stringify(reply)}\n`),
        () => socket.destroy(),
      );
    });
  });
  server.maxConnections = MOST_CONNECTIONS;
  return server;
}
