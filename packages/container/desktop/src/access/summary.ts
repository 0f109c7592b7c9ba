// What the start's summary says about the web port and the VNC port.
import type { Settings } from "@baseimage-gui/settings";
import type { ServiceDefinition, SwitchedOn } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";
import { describeUsers } from "./account.ts";
import { setsUpOwnPort, type VncPlan } from "./vnc-arguments.ts";

type Services = Map<string, ServiceDefinition>;

export const protections: SwitchedOn<Settings>[] = [
  ({ settings }) => (settings.SECURE_CONNECTION ? "encryption" : undefined),
  ({ settings }) => (settings.WEB_AUTHENTICATION ? "login" : undefined),
  ({ settings }) => (settings.WEB_AUTHENTICATION_PROXY_HEADER ? "login by proxy" : undefined),
];

const place = (port: number, isLocal: boolean): string =>
  `port ${port} of the container${isLocal ? ", on its localhost only" : ""}`;

function pageAddress(settings: Settings, host: string): string {
  const scheme = settings.SECURE_CONNECTION ? "https" : "http";
  return settings.WEB_PUBLIC_URL ?? `${scheme}://${host}:${settings.WEB_LISTENING_PORT}${settings.WEB_BASE_PATH}/`;
}

/** The line from which the operator learns the generated password. */
export function describePassword(password: string, settings: Settings, opensPage: boolean): string {
  return opensPage
    ? `password: ${password} - or open ${pageAddress(settings, "localhost")}#password=${password}`
    : `password: ${password} - for VNC clients`;
}

function guardOfPage(context: DesktopContext, { passwordFile }: VncPlan): string {
  const { WEB_AUTHENTICATION, WEB_AUTHENTICATION_PROXY_HEADER } = context.settings;
  const users = [
    ...(WEB_AUTHENTICATION ? [describeUsers(context)] : []),
    ...(WEB_AUTHENTICATION_PROXY_HEADER ? ["whoever the proxy names"] : []),
  ];
  if (users.length > 0) return `with login for ${users.join(", and for ")}`;
  return passwordFile ? "with the VNC password" : "open to anyone, since OPEN_ACCESS is on";
}

export function describeWebPort(context: DesktopContext, services: Services, plan: VncPlan): string {
  const { WEB_LISTENING_PORT: port, WEB_LOCALHOST_ONLY: isLocal } = context.settings;
  if (port === null) return "web page: closed, since WEB_LISTENING_PORT is -1.";
  if (!services.has("web")) return "web page: closed, since the service 'web' is off.";
  const address = pageAddress(context.settings, isLocal ? "localhost" : "HOST");
  return `web page: ${address} (${place(port, isLocal)}), ${guardOfPage(context, plan)}.`;
}

export function describeVncPort({ settings }: DesktopContext, services: Services, plan: VncPlan): string {
  const { passwordFile, listener } = plan;
  const xvnc = services.get("xvnc");
  const hasOwnOptions = !xvnc?.isRoutine || setsUpOwnPort(settings.XVNC_SERVER_CUSTOM_PARAMS);
  const isAltered = xvnc?.hasOwnRun || (listener === "xvnc" && hasOwnOptions);
  const doubt = isAltered ? " The X server has custom options or files, which may change that." : "";
  if (settings.VNC_LISTENING_PORT === null) return `VNC: closed, since VNC_LISTENING_PORT is -1.${doubt}`;
  if (!xvnc || !listener) return `VNC: closed, since the service '${xvnc ? "web" : "xvnc"}' is off.`;
  const method = settings.SECURE_CONNECTION_VNC_METHOD === "SSL" ? "in an SSL tunnel" : "with TLS";
  const facts = [
    place(settings.VNC_LISTENING_PORT, settings.VNC_LOCALHOST_ONLY),
    passwordFile ? "with a password" : "no password",
    settings.SECURE_CONNECTION ? method : "not encrypted",
  ];
  return `VNC: ${facts.join(", ")}.${doubt}`;
}
