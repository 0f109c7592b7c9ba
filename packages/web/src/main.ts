import type { Server } from "node:http";
import { parseArgs } from "node:util";
import { errorMessage } from "@baseimage-gui/errors";
import { canSleep, loadSettings } from "@baseimage-gui/settings";
import { listen } from "./listen.ts";
import { reportPresence } from "./monitoring/activity.ts";
import { VncGate } from "./relay/vnc-gate.ts";

try {
  process.title = "web";
  const options = { "vnc-port": { type: "string" }, "vnc-password-file": { type: "string" } } as const;
  const { "vnc-port": vncPort, "vnc-password-file": passwordFile } = parseArgs({ options }).values;
  const settings = loadSettings();
  const gate = new VncGate(passwordFile);
  if (canSleep(settings)) reportPresence();

  const tls = settings.SECURE_CONNECTION ? await import("./tls/certificate.ts") : undefined;
  const [web, vnc] = (["web", "VNC"] as const).map((purpose) => tls && new tls.Certificate(purpose, settings));
  if (vncPort) await (await import("./relay/vnc-port.ts")).listenForViewers(Number(vncPort), settings, gate, vnc);
  const server = Promise.withResolvers<Server>();
  const directPort = vncPort ? null : settings.VNC_LISTENING_PORT;
  const load = async (): Promise<Server> => (await import("./server.ts")).createServer(settings, gate, directPort);
  // Loading is slow, and is done while the application starts, unless that may look for the notification service.
  const loaded = settings.WEB_NOTIFICATION ? await load() : undefined;
  await listen(server.promise, settings, web);
  server.resolve(loaded ?? (await load()));
  await Promise.all([web?.context(), vnc?.context()]);
} catch (error) {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
}
