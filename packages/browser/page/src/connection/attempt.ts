import {
  asEnding,
  CLOSE_DISPLACED,
  CLOSE_ENDED,
  type Ending,
  HEARTBEAT_MS,
  NEW_SESSION_PARAMETER,
  type Notice,
} from "@baseimage-gui/protocol";
import { batch } from "@preact/signals";
import { isOwnServer, openSocket, socketAddress } from "../addresses.ts";
import { textParameter } from "../parameters.ts";
import { preferences } from "../preferences.ts";
import { screen } from "../screen/elements.ts";
import { onMessage } from "./channel-client.ts";
import { noteEnding } from "./last-ending.ts";
import { asBytes, type Password } from "./password.ts";
import { ScreenClient } from "./screen-client.ts";
import { adaptSocket } from "./socket-adapter.ts";
import {
  application,
  channel,
  client,
  hasShownWindow,
  launches,
  leastScreen,
  status,
  trayItems,
  windows,
} from "./state.ts";
import { expectSession } from "./vnc-session.ts";

const OPEN_LIMIT_MS = 10_000;
const SILENCE_LIMIT_MS = 2.5 * HEARTBEAT_MS;

export interface Outcome {
  /** The WebSocket got through. */
  wasOpen: boolean;
  /** How long the screen was shown; undefined if it never was. */
  shownMs?: number;
  /** Why the server said no. */
  refusal?: string;
  /** Why the session has ended, if that closed the socket. */
  ending?: Ending | undefined;
  /** Another viewer has taken the screen for itself. */
  wasDisplaced?: boolean;
}

onMessage<Notice>(["application", "windows", "tray", "leastScreen", "sizeIsFree"], (notice, _, from) => {
  channel.value = from;
  if (notice.type === "application") {
    application.value = notice.state;
    launches.value = notice.restarts;
    hasShownWindow.value = false;
  } else if (notice.type === "windows") {
    windows.value = notice.windows;
    hasShownWindow.value = notice.hadWindow;
  } else if (notice.type === "tray") trayItems.value = notice.items;
  else if (notice.type === "leastScreen") leastScreen.value = notice;
  else if (notice.type === "sizeIsFree") client.peek()?.askForSize();
});

function open(wantsSession: boolean): WebSocket | undefined {
  try {
    // Naming noVNC's version of the protocol saves two round trips of the handshake.
    const query = { paced: "1", rfb: "3.8", ...(wantsSession && { [NEW_SESSION_PARAMETER]: "1" }) };
    return openSocket("screen", { path: "websockify", protocol: "binary", query });
  } catch {
    // As with encrypt=0 on a page that came over HTTPS.
    return undefined;
  }
}

/** One connection, from its start to its end. */
export function attempt(password: Password): Promise<Outcome> {
  const isOurs = isOwnServer(socketAddress("screen"));
  const wantsSession = isOurs && password.isToBeTraded;
  const socket = open(wantsSession);
  const outcome: Outcome = { wasOpen: false };
  if (!socket) return Promise.resolve(outcome);
  // Before noVNC's own listener, which ends the attempt.
  socket.addEventListener("close", ({ code, reason }) => {
    if (isOurs && code === CLOSE_ENDED) outcome.ending = asEnding(reason);
    outcome.wasDisplaced = code === CLOSE_DISPLACED;
  });
  const rfb = new ScreenClient(screen, adaptSocket(socket), {
    shared: preferences.shared.value,
    repeaterID: textParameter("repeaterID"),
  });
  rfb.isPipelined = wantsSession;
  rfb.background = "transparent";
  rfb.focusOnClick = false;
  // On touch screens it draws the cursor there, over our controls.
  const cursor = document.querySelector<HTMLElement>("body > canvas");
  cursor?.setAttribute("aria-hidden", "true");
  cursor?.style.removeProperty("z-index");

  let watchdog = setTimeout(() => rfb.disconnect(), OPEN_LIMIT_MS);
  let shownAt: number | undefined;
  socket.addEventListener("open", () => {
    outcome.wasOpen = true;
    clearTimeout(watchdog);
  });
  socket.addEventListener("message", () => {
    // Only our own server promises to keep talking.
    if (!channel.peek()) return;
    clearTimeout(watchdog);
    watchdog = setTimeout(() => rfb.disconnect(), SILENCE_LIMIT_MS);
  });

  rfb.on("credentialsrequired", async () => {
    const text = await password.get();
    if (socket.readyState === WebSocket.OPEN) rfb.sendCredentials({ password: isOurs ? asBytes(text) : text });
  });
  rfb.on<{ reason?: string }>("securityfailure", ({ reason }) => {
    outcome.refusal = reason ?? "";
  });
  const awaitSession = wantsSession ? expectSession(password) : undefined;
  rfb.on("connect", () => {
    shownAt = performance.now();
    const announce = (): void => {
      if (client.peek() !== rfb) return;
      password.markUsed();
      noteEnding(undefined);
      status.value = { name: "connected" };
    };
    batch(() => {
      client.value = rfb;
      // The cookie travels beside the first picture.
      if (awaitSession) void awaitSession().then(announce);
      else announce();
    });
  });
  return new Promise((resolve) =>
    rfb.on("disconnect", () => {
      clearTimeout(watchdog);
      batch(() => {
        client.value = undefined;
        channel.value = undefined;
        windows.value = undefined;
        trayItems.value = [];
      });
      resolve({ ...outcome, shownMs: shownAt === undefined ? undefined : performance.now() - shownAt });
    }),
  );
}
