import { existsSync } from "node:fs";
import { ExplainedError, errorMessage, NOT_STARTED } from "@baseimage-gui/errors";
import { CLIPBOARD_LIMIT, VNC_SOCKET } from "@baseimage-gui/protocol";
import { makeFolder } from "@baseimage-gui/supervisor";
import type { DesktopContext, DesktopService } from "../context.ts";
import { displayNumber, displaySocket, isSocketTaken, SOCKET_FOLDER } from "./display-number.ts";
import { connectToX, setBlackBackground } from "./x-connection.ts";

export async function prepareSocketFolder({ environment, user }: DesktopContext): Promise<void> {
  const refuse = (what: string, fix: string): ExplainedError =>
    new ExplainedError({ what, consequence: NOT_STARTED, fix });
  const socketPath = displaySocket(environment);
  if (await isSocketTaken(socketPath)) {
    const fix = "Leave DISPLAY out: the container has its own X server, and picks a free number.";
    throw refuse(`${socketPath} is mounted from outside, and is in use there.`, fix);
  }
  makeFolder(SOCKET_FOLDER, 0o1777);
  const obstacle = user.obstacleIn(SOCKET_FOLDER);
  if (obstacle) {
    const fix = "Do not mount the host's folder there: the container has its own X server.";
    throw refuse(`The X server cannot make its socket in ${SOCKET_FOLDER} (${obstacle}).`, fix);
  }
}

async function paintBackground(socketPath: string): Promise<void> {
  const signal = AbortSignal.timeout(60_000);
  const connection = await connectToX(socketPath, signal);
  await setBlackBackground(connection, signal);
  connection.socket.destroy();
}

/** The X server's usual folders, as far as the image has them, and then ours. */
function fontPath(): string {
  const usual = ["misc", "cyrillic", "100dpi/:unscaled", "75dpi/:unscaled", "Type1", "100dpi", "75dpi"]
    .map((name) => `/usr/share/fonts/X11/${name}`)
    .filter((path) => existsSync(`${path.split(":")[0]}/fonts.dir`));
  return [...usual, "built-ins", "/opt/base/share/X11/fonts"].join();
}

/** Where it listens and whom it admits is added by access/vnc.ts, after a packager's files. */
export const xvnc: DesktopService = ({ settings, environment, user, log }) => {
  const socketPath = displaySocket(environment);
  const display = `:${displayNumber(environment)}`;
  const essentials = ["-noreset", "-xkbdir", "/opt/base/share/X11/xkb", "-fp", fontPath()];
  const tryToConnect = async (signal: AbortSignal): Promise<void> => {
    (await connectToX(socketPath, signal)).socket.destroy();
  };
  return {
    run: "/opt/base/bin/Xvnc",
    groups: user.groups,
    params: [
      ...[
        "-geometry",
        `${settings.DISPLAY_WIDTH}x${settings.DISPLAY_HEIGHT}`,
        "-depth",
        "24",
        `-desktop=${settings.APP_NAME}`,
      ],
      ...["-nolisten", "tcp", "-nolisten", "local", "-listen", "unix"],
      ...essentials,
      // It says on this descriptor when it is ready, and then uses no lock file that could go stale.
      ...["-displayfd", "3"],
      ...(settings.DISABLE_GLX ? ["-extension", "GLX"] : []),
      `-MaxCutText=${CLIPBOARD_LIMIT}`,
      `-Log=*:stderr:${settings.CONTAINER_DEBUG ? 100 : 30}`,
      ...settings.XVNC_SERVER_CUSTOM_PARAMS,
      display,
    ],
    completeParams: (own) => [...essentials, ...own, ...(own.some((word) => /^:\d+$/.test(word)) ? [] : [display])],
    probe: tryToConnect,
    readyLine: /^\d+$/,
    noise:
      /^(Xvnc TigerVNC |Copyright \(C\)|See https:|Underlying X server|\w{3} \w{3} +\d+ [\d:]{8} \d{4}$|_XSERVTransmkdir: Owner of|\[mi\] mieq: warning|Could not find any render nodes|Failed to initialize DRI3| ComparingUpdateTracker| VNCSConnST: +FramebufferUpdateRequest )/,
    routineLines: /^ vncext: +(VNC extension running|Listening for VNC connections|Created VNC server)/,
    prepare() {
      for (const path of [socketPath, VNC_SOCKET]) user.remove(path);
    },
    onReady: () => void paintBackground(socketPath).catch((error) => log.debug(errorMessage(error))),
    checkHealth: tryToConnect,
  };
};
