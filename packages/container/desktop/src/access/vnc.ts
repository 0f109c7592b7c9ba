// Who listens on the VNC port, and what viewers are asked for.
import { GENERATED_VNC_PASSWORD_FILE } from "@baseimage-gui/protocol";
import { canSleep, hasLogin } from "@baseimage-gui/settings";
import { isRunnable, type ServiceDefinition } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";
import { provideGeneratedPassword } from "./generated-password.ts";
import { setsUpOwnPort, type VncPlan, withVncArguments } from "./vnc-arguments.ts";
import { findOwnPasswordFile } from "./vnc-password.ts";

type Services = Map<string, ServiceDefinition>;

function running(services: Services, name: string): ServiceDefinition | undefined {
  const service = services.get(name);
  return service && isRunnable(service) ? service : undefined;
}

/** The web server takes the port, so that its limits hold. An open port that a packager has set up stays as it is. */
function chooseListener({ settings }: DesktopContext, hasPassword: boolean, services: Services): VncPlan["listener"] {
  const [xvnc, web] = [running(services, "xvnc"), running(services, "web")];
  if (settings.VNC_LISTENING_PORT === null) return undefined;
  if (settings.SECURE_CONNECTION || canSleep(settings)) return web && "web";
  const isPackagers = !xvnc || xvnc.hasOwnRun || web?.hasOwnRun || setsUpOwnPort(xvnc.params);
  return web && (hasPassword || !isPackagers) ? "web" : "xvnc";
}

/** Settles the password, and tells both servers. It runs after a packager's files, so those open nothing. */
export function secureVnc(context: DesktopContext, services: Services): VncPlan {
  const { settings, user } = context;
  const [xvnc, web] = [running(services, "xvnc"), running(services, "web")];
  const ownFile = findOwnPasswordFile(context, xvnc);
  const isAskedOnPage = web !== undefined && settings.WEB_LISTENING_PORT !== null && !hasLogin(settings);
  const isAskedOnPort = (xvnc ?? web) !== undefined && settings.VNC_LISTENING_PORT !== null;
  const isNeeded = !ownFile && !settings.OPEN_ACCESS && (isAskedOnPage || isAskedOnPort);
  const generatedPassword = isNeeded ? provideGeneratedPassword(context) : undefined;
  if (!isNeeded) user.remove(GENERATED_VNC_PASSWORD_FILE);
  const passwordFile = isNeeded ? GENERATED_VNC_PASSWORD_FILE : ownFile;
  const listener = chooseListener(context, passwordFile !== undefined, services);

  const plan = { passwordFile, generatedPassword, isAskedOnPage, listener };
  if (xvnc) xvnc.params = withVncArguments(xvnc.params, plan, settings);
  if (listener === "web") web?.params.push(`--vnc-port=${settings.VNC_LISTENING_PORT}`);
  if (passwordFile) web?.params.push(`--vnc-password-file=${passwordFile}`);
  return plan;
}
