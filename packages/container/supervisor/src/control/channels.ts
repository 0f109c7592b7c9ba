import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, constants, openSync, rmSync } from "node:fs";
import { type Server, Socket } from "node:net";
import { CINIT_GROUP, CONTROL_SOCKET, ORDERS, type Reply, type Request } from "@baseimage-gui/protocol/control";
import { tryTo } from "../boot/folders.ts";
import type { Supervisor } from "../services/supervisor.ts";
import { checkHealth } from "./health.ts";
import { createJsonServer } from "./json-server.ts";
import { carryOut } from "./orders.ts";

const FIFO = "/tmp/.cinit_cmd";
const REQUEST_LIMIT = 4096;

function restrict(path: string, supervisor: Supervisor): void {
  chmodSync(path, 0o660);
  tryTo(supervisor.context, () => chownSync(path, 0, CINIT_GROUP));
  supervisor.once("shutdown", () => rmSync(path, { force: true }));
}

/** Commands that are written during the start wait in the FIFO until it is over. */
export function openFifo(supervisor: Supervisor): void {
  rmSync(FIFO, { force: true });
  execFileSync("/opt/base/libexec/mkfifo", ["-m", "600", FIFO], { env: {}, stdio: "ignore" });
  restrict(FIFO, supervisor);
  const fd = openSync(FIFO, constants.O_RDWR | constants.O_NONBLOCK);
  supervisor.once("booted", () => {
    // A short write arrives whole, so a command counts without its line end too.
    new Socket({ fd, writable: false }).on("data", (bytes) => {
      for (const line of new Set(bytes.toString().split("\n"))) {
        const name = /^restart:(.*)$/.exec(line.trim())?.[1]?.trim();
        if (name === undefined) continue;
        void carryOut(supervisor, "restart", name).then(
          ({ ok, message }) => ok || supervisor.context.log.info(`ERROR: ${message}`),
        );
      }
    });
  });
}

function listen(answer: (request: Request) => Promise<Reply>): Server {
  rmSync(CONTROL_SOCKET, { force: true });
  return createJsonServer(REQUEST_LIMIT, answer).listen(CONTROL_SOCKET);
}

export function openControlSocket(supervisor: Supervisor): void {
  listen(async (request) => {
    if (request.command === "health") return checkHealth(supervisor);
    if (!ORDERS.includes(request.command)) throw new Error("unknown command");
    return carryOut(supervisor, request.command, String(request.name));
  });
  restrict(CONTROL_SOCKET, supervisor);
}

/** For a start that is held up, so that `healthcheck` and `svc` can say by what. */
export async function answerWhileWaiting<Result>(waiting: Promise<Result>, health: () => Reply): Promise<Result> {
  const server = listen(async ({ command }) => (command === "health" ? health() : { ...health(), ok: false }));
  return waiting.finally(() => server.close());
}
