import { errorMessage } from "@baseimage-gui/errors";
import { ARRIVAL_PROPERTY } from "@baseimage-gui/protocol";
import type { Log } from "@baseimage-gui/supervisor";
import { connectToX, touchRootProperty } from "./x-connection.ts";

const BY_TCP = /^ Connections: Accepted: \S*::[1-9]\d*$/i;
const ADMITTED = /^ VNCSConnST: +Server default pixel format/;

/**
 * Reads the X server's log for viewers on its own port, of whom the web server would know nothing, and tells it by way
 * of the desktop. A port check is accepted too, but never admitted.
 */
export function announceDirectViewers(socketPath: string, log: Log): (line: string) => false {
  let isExpected = false;
  const announce = async (): Promise<void> => {
    const signal = AbortSignal.timeout(10_000);
    const connection = await connectToX(socketPath, signal);
    await touchRootProperty(connection, ARRIVAL_PROPERTY, signal);
    connection.socket.destroy();
  };
  return (line) => {
    if (/^ Connections: Accepted/i.test(line)) isExpected = BY_TCP.test(line);
    else if (isExpected && ADMITTED.test(line)) announce().catch((error) => log.debug(errorMessage(error)));
    return false;
  };
}
