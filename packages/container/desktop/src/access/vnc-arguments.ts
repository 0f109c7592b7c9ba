// The X server's arguments for where it listens and whom it admits.
import { quote } from "@baseimage-gui/errors";
import { VNC_SOCKET } from "@baseimage-gui/protocol";
import { kinds, type Settings } from "@baseimage-gui/settings";
import { lostProtection } from "@baseimage-gui/supervisor";
import { withoutXvncOptions, xvncOption } from "../display/xvnc-options.ts";

export interface VncPlan {
  /** Undefined if viewers are asked for nothing. */
  passwordFile: string | undefined;
  generatedPassword: string | undefined;
  /** The page is served, and no login takes the password's place there. */
  isAskedOnPage: boolean;
  /** The service on the VNC port. Undefined if the port is closed. */
  listener: "web" | "xvnc" | undefined;
}

/** Only the original image's X server has it. With it come options for what the web server does here. */
const ORIGINAL_ONLY = "InternalConnectionSecurityTypes";

/** Whether these arguments say where the X server listens, or whom it admits. */
export const setsUpOwnPort = (given: string[]): boolean =>
  xvncOption(given, "rfbport", "SecurityTypes", "localhost", "interface") !== undefined;

function cannotHonour(option: string, reason: string, fix: string): Error {
  const removal = "Remove it from XVNC_SERVER_CUSTOM_PARAMS or /etc/services.d/xvnc/params";
  return lostProtection(`The X server is given ${quote(option)}, but ${reason}.`, `${removal}, and ${fix}.`);
}

/** A packager's protection that ours would displace. */
function refuseDisplaced(own: string[], { passwordFile, listener }: VncPlan, settings: Settings): void {
  const types = xvncOption(own, "SecurityTypes");
  if (passwordFile && types && !/(^|,)\s*(None|VncAuth)\s*(,|$)/i.test(types)) {
    const fix = "encrypt the port with SECURE_CONNECTION=1 and SECURE_CONNECTION_VNC_METHOD=TLS";
    throw cannotHonour(`-SecurityTypes=${types}`, "viewers are asked for the VNC password instead", fix);
  }
  if (listener !== "web") return;
  const reason = "the web server listens on the VNC port in its place";
  const [port, address] = [xvncOption(own, "rfbport"), xvncOption(own, "interface")];
  if (port && Number(port) !== settings.VNC_LISTENING_PORT) {
    throw cannotHonour(`-rfbport=${port}`, reason, "set VNC_LISTENING_PORT");
  }
  const isLocal = kinds.boolean.parse(xvncOption(own, "localhost") ?? "0");
  if (settings.VNC_LOCALHOST_ONLY || (!isLocal && (!address || ["all", "0.0.0.0"].includes(address)))) return;
  throw cannotHonour(isLocal ? "-localhost" : `-interface=${address}`, reason, "set VNC_LOCALHOST_ONLY=1");
}

/** Adds ours to the other arguments. What a setting protects, those cannot open. */
export function withVncArguments(given: string[], plan: VncPlan, settings: Settings): string[] {
  const { passwordFile, listener } = plan;
  const isCopied = xvncOption(given, ORIGINAL_ONLY) !== undefined;
  const own = isCopied
    ? withoutXvncOptions(given, ORIGINAL_ONLY, "SecurityTypes", "X509Key", "X509Cert", "rfbport")
    : given;
  refuseDisplaced(own, plan, settings);
  const defaults = {
    rfbport: settings.VNC_LISTENING_PORT,
    rfbunixmode: 0o660,
    SecurityTypes: "None",
    // It takes everyone on the socket for one client, so it may limit guesses only on a port of its own.
    UseBlacklist: Number(listener === "xvnc" && passwordFile !== undefined),
  };
  const imposed = {
    rfbunixpath: VNC_SOCKET,
    ...(listener !== "xvnc" && { rfbport: -1 }),
    ...(settings.VNC_LOCALHOST_ONLY && { localhost: 1 }),
    ...(passwordFile && { SecurityTypes: "VncAuth", rfbauth: passwordFile }),
  };
  const asWord = ([name, value]: [string, unknown]): string => `-${name}=${value}`;
  const kept = withoutXvncOptions(own, "Password", "PasswordFile", "rfbauth", ...Object.keys(imposed));
  const missing = Object.entries(defaults).filter(([name]) => !(name in imposed) && !xvncOption(kept, name));
  // Ours come first, where no option that lacks its value can swallow one.
  return [...[...missing, ...Object.entries(imposed)].map(asWord), ...kept];
}
