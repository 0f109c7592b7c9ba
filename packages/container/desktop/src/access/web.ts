import { once } from "node:events";
import { connect } from "node:net";
import type { DesktopContext, DesktopService } from "../context.ts";
import { wantsDarkPortal } from "../dark-mode.ts";
import { mainWindowsMode } from "../windows/openbox.ts";
import { wantsTray } from "../windows/tray.ts";

/** Any answer will do, a redirect to HTTPS too. */
async function askWebServer(port: number, signal: AbortSignal): Promise<void> {
  const socket = connect({ port, host: "127.0.0.1", signal }).on("error", () => {});
  socket.write("GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
  await once(socket, "data", { signal }).finally(() => socket.destroy());
}

function webArguments(context: DesktopContext): string[] {
  return [
    `--main-windows=${mainWindowsMode()}`,
    ...(wantsTray(context) ? ["--tray"] : []),
    ...(wantsDarkPortal(context) ? ["--dark-portal"] : []),
  ];
}

export const web: DesktopService = (context) => ({
  run: "/opt/base/libexec/web",
  params: webArguments(context),
  groups: context.user.groups,
  readyLine: /^(Listening for HTTPs? connections|Not listening for web connections)/,
  logsReadyLine: true,
  async checkHealth(signal) {
    const port = context.settings.WEB_LISTENING_PORT;
    if (port !== null) await askWebServer(port, signal);
  },
});
