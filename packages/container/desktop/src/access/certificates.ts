import { mkdirSync } from "node:fs";
import { quote } from "@baseimage-gui/errors";
import { CERTIFICATES_FOLDER as FOLDER } from "@baseimage-gui/protocol";
import { tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";

/** The web server makes and reads the certificates, so that the application need not wait for a key. */
export function prepareCertificates(context: DesktopContext): void {
  const { SECURE_CONNECTION, SECURE_CONNECTION_VNC_METHOD: method } = context.settings;
  if (!SECURE_CONNECTION) return;
  tryTo(context, () => context.user.provide(FOLDER, () => mkdirSync(FOLDER, { recursive: true })));
  if (method === "SSL" || method.toUpperCase() === "TLS") return;
  const what = `SECURE_CONNECTION_VNC_METHOD is ${quote(method)}.`;
  context.log.warn({ what, consequence: "It is taken as TLS.", fix: "Write SSL, in capitals, or TLS." });
}
