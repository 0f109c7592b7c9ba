// What the start's summary says about the web port and the VNC port.
import type { Settings } from "@baseimage-gui/settings";
import type { SwitchedOn, WayIn } from "@baseimage-gui/supervisor";
import { planVnc } from "./vnc.ts";

/** The X server's options that decide where it listens and whom it admits. */
const ACCESS_OPTION = /^-*(rfbport|rfbauth|Password|PasswordFile|SecurityTypes|localhost|interface)(=|$)/i;

export const protections: SwitchedOn<Settings>[] = [
  ({ settings }) => (settings.SECURE_CONNECTION ? "encryption" : undefined),
  ({ settings }) => (settings.WEB_AUTHENTICATION ? "login" : undefined),
  ({ settings }) => (settings.WEB_AUTHENTICATION_PROXY_HEADER ? "login by proxy" : undefined),
];

const place = (port: number, isLocal: boolean): string =>
  `port ${port} of the container${isLocal ? ", on its localhost only" : ""}`;

const webPage: WayIn<Settings> = (context, services) => {
  const { settings } = context;
  const { WEB_LISTENING_PORT: port, WEB_LOCALHOST_ONLY: isLocal } = settings;
  if (port === null) return "web page: closed, since WEB_LISTENING_PORT is -1.";
  if (!services.has("web")) return "web page: closed, since the service 'web' is off.";
  const scheme = settings.SECURE_CONNECTION ? "https" : "http";
  const address = `${scheme}://${isLocal ? "localhost" : "HOST"}:${port}${settings.WEB_BASE_PATH}/`;
  const hasLogin = settings.WEB_AUTHENTICATION || settings.WEB_AUTHENTICATION_PROXY_HEADER !== null;
  const guard = hasLogin ? "with login" : planVnc(context).passwordFile ? "with the VNC password" : "no login";
  return `web page: ${address} (${place(port, isLocal)}), ${guard}.`;
};

const vncPort: WayIn<Settings> = (context, services) => {
  const { settings } = context;
  const { passwordFile, guardedPort } = planVnc(context);
  const xvnc = services.get("xvnc");
  const isAltered =
    xvnc?.isRoutine !== true || settings.XVNC_SERVER_CUSTOM_PARAMS.some((word) => ACCESS_OPTION.test(word));
  const doubt = xvnc && isAltered ? " The X server has custom options or files, which may change that." : "";
  if (settings.VNC_LISTENING_PORT === null) return `VNC: closed, since VNC_LISTENING_PORT is -1.${doubt}`;
  const absent = ["xvnc", ...(guardedPort ? ["web"] : [])].find((name) => !services.has(name));
  if (absent) return `VNC: closed, since the service '${absent}' is off.`;
  const method = settings.SECURE_CONNECTION_VNC_METHOD === "SSL" ? "in an SSL tunnel" : "with TLS";
  const facts = [
    place(settings.VNC_LISTENING_PORT, settings.VNC_LOCALHOST_ONLY),
    passwordFile ? "with a password" : "no password",
    settings.SECURE_CONNECTION ? method : "not encrypted",
  ];
  return `VNC: ${facts.join(", ")}.${doubt}`;
};

export const waysIn = [webPage, vncPort];
