import { chmodSync, rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { errorMessage } from "@baseimage-gui/errors";
import type { FileAccess } from "@baseimage-gui/file-manager/access";
import type { Settings } from "@baseimage-gui/settings";
import { type ServerContext, servePending } from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import { SOCKET, TARGET_LIMIT } from "../protocol.ts";
import { Offers } from "./offers.ts";

const IDLE_LIMIT_MS = 10_000;
const CALLER_LIMIT = 32;
const ANSWER_LIMIT = 1024;

/** xdg-open sends its target and ends its side; the answer is an `Outcome`. */
function serveCaller(offers: Offers, caller: Socket): void {
  let target = "";
  caller.setEncoding("utf8").setTimeout(IDLE_LIMIT_MS, () => caller.destroy());
  caller.on("error", () => {});
  caller.on("data", (text) => {
    target += text;
    if (caller.bytesRead > TARGET_LIMIT) caller.destroy();
  });
  caller.on("end", async () => caller.end(JSON.stringify(await offers.open(target))));
}

/** Listens for xdg-open. The desktop works without links, so a failure only warns. */
export function start({ uses }: ServerContext<Settings, { fileManager: FileAccess }>): Offers {
  const offers = new Offers(uses.fileManager);
  const warn = (error: unknown): void => console.error(`WARNING: links cannot be offered: ${errorMessage(error)}`);
  const server = createServer({ allowHalfOpen: true }, (caller) => serveCaller(offers, caller)).on("error", warn);
  server.maxConnections = CALLER_LIMIT;
  try {
    rmSync(SOCKET, { force: true });
    server.listen(SOCKET).unref();
    chmodSync(SOCKET, 0o600);
  } catch (error) {
    warn(error);
  }
  return offers;
}

export async function routes(app: FastifyInstance, _: unknown, offers: Offers): Promise<void> {
  app.get("/ws-links", { websocket: true, config: { messageLimit: ANSWER_LIMIT } }, (socket, { visitor }) =>
    servePending(socket, visitor, offers.pending, ({ id }, _answer, { settle }) => settle(id)),
  );
}
