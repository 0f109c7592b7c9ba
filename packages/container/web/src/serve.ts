import type { Server } from "node:http";
import { setTimeout as delay } from "node:timers/promises";
import { parseArgs } from "node:util";
import { errorMessage } from "@baseimage-gui/errors";
import type { DesktopOptions } from "@baseimage-gui/session/desktop";
import { desktop } from "@baseimage-gui/session/desktop";
import { startSession } from "@baseimage-gui/session/start";
import { canSleep, loadSettings, settingsOf, startingScale } from "@baseimage-gui/settings";
import type { ServerFeature } from "./features.ts";
import { listen } from "./listen.ts";
import { reportPresence } from "./monitoring/activity.ts";
import { VncGate } from "./viewer/vnc-gate.ts";
import { listenForViewers } from "./viewer/vnc-port.ts";

/** The desktop and the application need the processor first. A connection that comes sooner is served at once. */
const HEAD_START_MS = 1000;

const OPTIONS = {
  "vnc-port": { type: "string" },
  "vnc-password-file": { type: "string" },
  "main-windows": { type: "string", default: "all" },
  tray: { type: "boolean", default: false },
  "dark-portal": { type: "boolean", default: false },
} as const;

function fail(error: unknown): never {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
}

async function start(features: ServerFeature[]): Promise<void> {
  process.title = "web";
  const { values: given } = parseArgs({ options: OPTIONS });
  const { "vnc-port": vncPort, "vnc-password-file": passwordFile } = given;
  const table = settingsOf(features);
  const settings = loadSettings(process.env, table);
  const gate = new VncGate(passwordFile);
  if (canSleep(settings)) reportPresence();

  const tls = settings.SECURE_CONNECTION ? await import("./tls/certificate.ts") : undefined;
  const [web, vnc] = (["web", "VNC"] as const).map((purpose) => tls && new tls.Certificate(purpose, settings));
  if (vncPort) await listenForViewers(Number(vncPort), settings, gate, vnc);
  const directPort = vncPort ? null : settings.VNC_LISTENING_PORT;
  desktop.on("directViewer", async () =>
    (await import("./viewer/arrivals.ts")).prepareForViewer(directPort, { isDirect: true }),
  );
  let loading: Promise<Server> | undefined;
  const load = (): Promise<Server> => {
    loading ??= import("./server.ts")
      .then(({ createServer }) => createServer({ settings, table, gate, directPort }, features))
      .catch(fail);
    return loading;
  };
  // The application may look for these services as soon as it starts.
  await startSession({
    mainWindows: given["main-windows"] as DesktopOptions["mainWindows"],
    scale: startingScale(settings.DISPLAY_SCALE),
    hasTray: given.tray,
    hasDarkPortal: given["dark-portal"],
  });
  if (features.some(({ isOn, isNeededAtStart }) => isNeededAtStart && isOn(settings))) await load();
  await listen(load, settings, web);

  await delay(HEAD_START_MS);
  await Promise.all([load(), web?.context(), vnc?.context()]);
}

export function serve(features: ServerFeature[]): void {
  start(features).catch(fail);
}
