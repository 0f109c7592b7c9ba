import { connect } from "node:net";
import { errorCode } from "@baseimage-gui/errors";
import {
  LAUNCH_REQUEST_LIMIT,
  LAUNCH_SOCKET,
  type LaunchReply,
  type LaunchRequest,
} from "@baseimage-gui/protocol/launch";

/** For the application's user. It never rejects. */
export async function askLauncher(request: LaunchRequest): Promise<LaunchReply> {
  const line = Buffer.from(`${JSON.stringify(request)}\n`);
  if (line.length > LAUNCH_REQUEST_LIMIT) return { refusal: "tooLong" };
  try {
    const socket = connect(LAUNCH_SOCKET);
    socket.write(line);
    return JSON.parse(Buffer.concat(await socket.toArray()).toString()) as LaunchReply;
  } catch (error) {
    return { refusal: errorCode(error) === "EACCES" ? "notAllowed" : "unreachable" };
  }
}
