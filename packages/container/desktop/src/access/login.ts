import type { DesktopContext } from "../context.ts";
import { preparePasswordFile, refusal } from "./account.ts";

function checkEncryption({ settings, log }: DesktopContext): void {
  if (settings.SECURE_CONNECTION || settings.WEB_TRUSTED_PROXIES.length > 0) return;
  const fix = "Set SECURE_CONNECTION=1, or put the proxy that ends TLS in WEB_TRUSTED_PROXIES.";
  if (!settings.WEB_AUTHENTICATION_ALLOW_INSECURE) {
    throw refusal("web authentication requires secure web access to be enabled.", fix);
  }
  const consequence = "Passwords and sessions cross the last stretch to this container in the clear.";
  log.warn({ what: "web authentication is enabled without secure web access.", consequence, fix });
}

export function prepareLogin(context: DesktopContext): void {
  const { settings, log } = context;
  const header = settings.WEB_AUTHENTICATION_PROXY_HEADER;
  if (header && settings.WEB_TRUSTED_PROXIES.length === 0 && !settings.WEB_GATEWAY_KEY_HASH) {
    const what = "WEB_AUTHENTICATION_PROXY_HEADER is set, but no proxy is trusted to send it.";
    throw refusal(what, "Put the proxy's address in WEB_TRUSTED_PROXIES.");
  }
  if (settings.WEB_AUTHENTICATION) {
    checkEncryption(context);
    preparePasswordFile(context);
  } else if (!header && (settings.WEB_AUTHENTICATION_USERNAME || settings.WEB_AUTHENTICATION_PASSWORD)) {
    const what = "An account for web login is set, but WEB_AUTHENTICATION is off.";
    log.warn({ what, consequence: "That account is not asked for.", fix: "Set WEB_AUTHENTICATION=1." });
  }
}
