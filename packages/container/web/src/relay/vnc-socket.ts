import { once } from "node:events";
import { connect, type IpcNetConnectOpts, type Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { errorCode } from "@baseimage-gui/errors";

const RETRY_MS = 20;
const TRIES = 500;

/** The X server's queue holds five new connections, and a Unix socket refuses the next rather than wait. */
export async function connectPatiently(options: IpcNetConnectOpts): Promise<Socket> {
  for (let tries = 1; ; tries++) {
    const socket = connect(options);
    try {
      await once(socket, "connect");
      return socket;
    } catch (error) {
      if (errorCode(error) !== "EAGAIN" || tries === TRIES) throw error;
      await delay(RETRY_MS);
    }
  }
}
