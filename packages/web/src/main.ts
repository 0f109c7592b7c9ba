import type { Server } from "node:http";
import { setTimeout as delay } from "node:timers/promises";
import { parseArgs } from "node:util";
import { errorMessage } from "@baseimage-gui/errors";
import { canSleep, loadSettings } from "@baseimage-gui/settings";
import { listen } from "./listen.ts";
import { reportPresence } from "./monitoring/activity.ts";
import { VncGate } from "./relay/vnc-gate.ts";

/** The desktop and the application need the processor first. A connection that comes sooner is served at once. */
const HEAD_START_MS = 1000;

function fail(error: unknown): never {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
}

async function main(): Promise<void> {
  process.title = "web";
  const options = { "vnc-port": { type: "string" }, "vnc-password-file": { type: "string" } } as const;
  const { "vnc-port": vncPort, "vnc-password-file": passwordFile } = parseArgs({ options }).values;
  const settings = loadSettings();
  const gate = new VncGate(passwordFile);
  if (canSleep(settings)) reportPresence();

  const tls = settings.SECURE_CONNECTION ? await import("./tls/certificate.ts") : undefined;
  const [web, vnc] = (["web", "VNC"] as const).map((purpose) => tls && new tls.Certificate(purpose, settings));
  if (vncPort) await (await import("./relay/vnc-port.ts")).listenForViewers(Number(vncPort), settings, gate, vnc);
  const directPort = vncPort ? null : settings.VNC_LISTENING_PORT;
  let loading: Promise<Server> | undefined;
  const load = (): Promise<Server> => {
    loading ??= import("./server.ts").then(({ createServer }) => createServer(settings, gate, directPort)).catch(fail);
    return loading;
  };
  // The application may look for this service as soon as it starts.
  if (settings.WEB_NOTIFICATION) await load();
  await listen(load, settings, web);

  await delay(HEAD_START_MS);
  await Promise.all([load(), web?.context(), vnc?.context()]);
  // Windows are looked after for VNC clients too, and while no one is looking.
  await (await import("./page/desktop.ts")).desktop.start();
}

main().catch(fail);
