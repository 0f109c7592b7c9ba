import { once } from "node:events";
import { get as getPlain } from "node:http";
import { get as getSecure } from "node:https";
import { connect as connectPlain } from "node:net";
import { connect as connectSecure } from "node:tls";
import type { VncAnswer, WebAnswer } from "@baseimage-gui/protocol/probe";
import type { Environment } from "@baseimage-gui/settings";
import { vncListener, webListener } from "@baseimage-gui/settings/listeners";

const ANSWER_MS = 10_000;
// The container's certificate is its own, and nothing secret is sent.
const ownServer = { host: "127.0.0.1", rejectUnauthorized: false };

export async function askWeb(environment: Environment): Promise<WebAnswer | null> {
  const listener = webListener(environment);
  if (!listener) return null;
  const { port, secure, path } = listener;
  const request = (secure ? getSecure : getPlain)({ ...ownServer, port, path, signal: AbortSignal.timeout(ANSWER_MS) });
  const [{ statusCode: status }] = await once(request, "response");
  request.destroy();
  // A login in front of the page is an answer too.
  if (status >= 400 && status !== 401 && status !== 403) throw new Error(`port ${port} answers with status ${status}`);
  return { port, path, secure, status };
}

export async function askVnc(environment: Environment): Promise<VncAnswer | null> {
  const listener = vncListener(environment);
  if (!listener) return null;
  const { port, secure } = listener;
  const socket = secure ? connectSecure({ ...ownServer, port }) : connectPlain({ ...ownServer, port });
  try {
    const banner = String(await once(socket, "data", { signal: AbortSignal.timeout(ANSWER_MS) })).trim();
    if (!/^RFB \d{3}\.\d{3}$/.test(banner)) throw new Error(`what answers on port ${port} is not a VNC server`);
    return { port, secure, banner };
  } finally {
    socket.destroy();
  }
}
