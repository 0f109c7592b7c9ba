import { once } from "node:events";
import { connect } from "node:net";
import type { DesktopService } from "../context.ts";

/** Any answer will do, a redirect to HTTPS too. */
async function askWebServer(port: number, signal: AbortSignal): Promise<void> {
  const socket = connect({ port, host: "127.0.0.1", signal }).on("error", () => {});
  socket.write("GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
  await once(socket, "data", { signal }).finally(() => socket.destroy());
}

export const web: DesktopService = ({ settings, user }) => ({
  run: "/opt/base/libexec/web",
  groups: user.groups,
  readyLine: /^(Listening for HTTPs? connections|Not listening for web connections)/,
  logsReadyLine: true,
  async checkHealth(signal) {
    if (settings.WEB_LISTENING_PORT !== null) await askWebServer(settings.WEB_LISTENING_PORT, signal);
  },
});
