import { spawnSync } from "node:child_process";
import { faultOfName, faultOfPassword, HTPASSWD_FILE } from "@baseimage-gui/auth/rules";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import type { DesktopContext } from "../context.ts";
import { isThere, readCredentials, restrict, writeCredentials } from "./config-file.ts";
import { findPasswordFile } from "./vnc-password.ts";

const refusal = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: NOT_STARTED, fix });

function checkEncryption({ settings, log }: DesktopContext): void {
  if (settings.SECURE_CONNECTION || settings.WEB_TRUSTED_PROXIES.length > 0) return;
  const fix = "Set SECURE_CONNECTION=1, or put the proxy that ends TLS in WEB_TRUSTED_PROXIES.";
  if (!settings.WEB_AUTHENTICATION_ALLOW_INSECURE) {
    throw refusal("web authentication requires secure web access to be enabled.", fix);
  }
  const consequence = "Passwords and sessions cross the last stretch to this container in the clear.";
  log.warn({ what: "web authentication is enabled without secure web access.", consequence, fix });
}

/** Through the command, which keeps bcrypt out of the supervisor and the password out of the web server. */
function setAccount({ settings, log }: DesktopContext): void {
  const { WEB_AUTHENTICATION_USERNAME: name, WEB_AUTHENTICATION_PASSWORD: password } = settings;
  if (!name || !password) {
    const fix = "Set both WEB_AUTHENTICATION_USERNAME and WEB_AUTHENTICATION_PASSWORD, or neither.";
    throw refusal("missing username or password for web authentication user.", fix);
  }
  const [nameFault, passwordFault] = [faultOfName(name), faultOfPassword(password)];
  if (nameFault) throw refusal(`WEB_AUTHENTICATION_USERNAME ${nameFault}.`, "Choose another name.");
  if (passwordFault) throw refusal(`WEB_AUTHENTICATION_PASSWORD ${passwordFault}.`, "Choose another password.");
  const args = ["add", name, "--password-stdin"];
  const { status, stdout, stderr } = spawnSync("/opt/base/bin/webauth-user", args, { input: password, env: {} });
  const said = `${stdout}${stderr}`.trim().replace(/^ERROR: /, "");
  if (status !== 0) throw refusal(said, "To use the file as it is, leave out the two variables.");
  log.info(said);
}

function preparePasswordLogin(context: DesktopContext): void {
  const { settings, log } = context;
  checkEncryption(context);
  if (!isThere(HTPASSWD_FILE, context)) writeCredentials(HTPASSWD_FILE, Buffer.alloc(0), 0o600, context);
  const hasUsers = readCredentials(HTPASSWD_FILE, context).includes(":");
  restrict(HTPASSWD_FILE, 0o600, context);
  if (settings.WEB_AUTHENTICATION_USERNAME || settings.WEB_AUTHENTICATION_PASSWORD) {
    setAccount(context);
  } else if (!hasUsers) {
    const fix = "Add one with: docker exec -it CONTAINER webauth-user add NAME";
    log.warn({ what: "no user configured for web authentication.", consequence: "No one can log in.", fix });
  }
}

/** Each of the two protections leaves a way round it that only the other closes. */
function warnOfOpenDoors(hasLogin: boolean, context: DesktopContext): void {
  const { settings, log } = context;
  const hasVncPassword = findPasswordFile(context) !== undefined;
  if (hasLogin && !hasVncPassword && settings.VNC_LISTENING_PORT !== null && !settings.VNC_LOCALHOST_ONLY) {
    log.warn({
      what: `THE VNC PORT ${settings.VNC_LISTENING_PORT} IS OPEN WITHOUT A PASSWORD, although web login is on.`,
      consequence: "Anyone who can reach that port controls the desktop without logging in.",
      fix: "Set VNC_LISTENING_PORT=-1, VNC_LOCALHOST_ONLY=1 or VNC_PASSWORD.",
    });
  }
  const unguarded = (["WEB_TERMINAL", "WEB_FILE_MANAGER"] as const).filter((name) => settings[name]);
  if (!hasLogin && hasVncPassword && unguarded.length > 0) {
    log.warn({
      what: `The VNC password does not protect ${unguarded.join(" or ")}.`,
      consequence: "Anyone who can reach the web port can use that.",
      fix: "Set WEB_AUTHENTICATION=1.",
    });
  }
}

export function prepareLogin(context: DesktopContext): void {
  const { settings, log } = context;
  const header = settings.WEB_AUTHENTICATION_PROXY_HEADER;
  if (header && settings.WEB_TRUSTED_PROXIES.length === 0) {
    const what = "WEB_AUTHENTICATION_PROXY_HEADER is set, but no proxy is trusted to send it.";
    throw refusal(what, "Put the proxy's address in WEB_TRUSTED_PROXIES.");
  }
  if (settings.WEB_AUTHENTICATION) {
    preparePasswordLogin(context);
  } else if (!header && (settings.WEB_AUTHENTICATION_USERNAME || settings.WEB_AUTHENTICATION_PASSWORD)) {
    const what = "An account for web login is set, but WEB_AUTHENTICATION is off.";
    log.warn({ what, consequence: "No one is asked to log in.", fix: "Set WEB_AUTHENTICATION=1." });
  }
  warnOfOpenDoors(settings.WEB_AUTHENTICATION || header !== null, context);
}
