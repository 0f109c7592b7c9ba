import type { Server } from "node:http";
import { setTimeout as delay } from "node:timers/promises";
import { parseArgs } from "node:util";
import { errorMessage } from "@baseimage-gui/errors";
import { ClipboardAccess } from "@baseimage-gui/session/clipboard-access";
import { Desktop, type DesktopOptions } from "@baseimage-gui/session/desktop";
import { canSleep, loadSettings, settingsOf, startingScale } from "@baseimage-gui/settings";
import { VncGate } from "./access/vnc-gate.ts";
import { featureStarter, type ServerFeature } from "./features.ts";
import { listen } from "./listen.ts";
import { warnSparingly } from "./logs/index.ts";
import { reportPresence } from "./monitoring/activity.ts";
import type { Viewers } from "./viewer/viewers.ts";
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

function loadedOnce<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let loading: Promise<Value> | undefined;
  return () => {
    loading ??= load().catch(fail);
    return loading;
  };
}

async function start(features: ServerFeature[]): Promise<void> {
  process.title = "web";
  // Node would end, and take every viewer with it.
  process.on("unhandledRejection", (error) =>
    warnSparingly("rejection", `Something failed in the web server, which goes on: ${errorMessage(error)}`),
  );
  const { values: given } = parseArgs({ options: OPTIONS });
  const { "vnc-port": vncPort, "vnc-password-file": passwordFile } = given;
  const table = settingsOf(features);
  const settings = loadSettings(process.env, table);
  if (canSleep(settings)) reportPresence();
  const gate = new VncGate(passwordFile);
  const desktop = new Desktop({
    mainWindows: given["main-windows"] as DesktopOptions["mainWindows"],
    scale: startingScale(settings.DISPLAY_SCALE),
    size: { width: settings.DISPLAY_WIDTH, height: settings.DISPLAY_HEIGHT },
    hasTray: given.tray,
    hasDarkPortal: given["dark-portal"],
    warn: warnSparingly,
  });
  const clipboard = new ClipboardAccess(desktop, settings.CLIPBOARD_DIRECTION);
  const context = { settings, table, gate, desktop, clipboard, uses: {} };
  const startFeatures = featureStarter(context);

  // These two are loaded late, since the application waits for this server's start.
  const loadViewers = loadedOnce<Viewers>(async () => {
    const { Viewers } = await import("./viewer/viewers.ts");
    return new Viewers(gate, desktop, vncPort ? null : settings.VNC_LISTENING_PORT);
  });
  const loadServer = loadedOnce<Server>(async () => {
    const { createServer } = await import("./server.ts");
    return createServer(context, await loadViewers(), features, await startFeatures(features));
  });

  const tls = settings.SECURE_CONNECTION ? await import("./tls/certificate.ts") : undefined;
  const [web, vnc] = (["web", "VNC"] as const).map((purpose) => tls && new tls.Certificate(purpose, settings));
  if (vncPort) await listenForViewers(Number(vncPort), settings, loadViewers, vnc);
  // The application may look for these services as soon as it starts.
  await desktop.start();
  await startFeatures(features.filter(({ isNeededAtStart }) => isNeededAtStart));
  await listen(loadServer, settings, web);

  await delay(HEAD_START_MS);
  await Promise.all([loadServer(), web?.context(), vnc?.context()]);
}

export function serve(features: ServerFeature[]): void {
  start(features).catch(fail);
}
