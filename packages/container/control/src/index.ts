import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { errorCode, explain } from "@baseimage-gui/errors";
import { CONTROL_SOCKET, type Reply, type Request, STATUS_FILE, type Status } from "@baseimage-gui/protocol/control";

export const NOT_RUNNING = explain({
  what: "The supervisor is not running.",
  consequence: "The container is still starting, is stopping, or was not started with /init.",
  fix: "See the container's log.",
});

const NOT_ALLOWED = explain({
  what: "Only root and the group cinit may do that.",
  consequence: "Nothing was changed.",
  fix: 'Leave --user out of "docker exec".',
});

/** Undefined until the supervisor has loaded the services. */
export function readStatus(): Status | undefined {
  try {
    return JSON.parse(readFileSync(STATUS_FILE, "utf8")) as Status;
  } catch {
    return undefined;
  }
}

export async function ask(request: Request): Promise<Reply> {
  try {
    const socket = connect(CONTROL_SOCKET);
    socket.write(`${JSON.stringify(request)}\n`);
    return JSON.parse(Buffer.concat(await socket.toArray()).toString()) as Reply;
  } catch (error) {
    return { ok: false, message: errorCode(error) === "EACCES" ? NOT_ALLOWED : NOT_RUNNING };
  }
}
