import { bootFeature, type DesktopContext } from "@baseimage-gui/desktop";
import { NOT_STARTED as consequence, ExplainedError } from "@baseimage-gui/errors";
import { feature, type Values } from "./settings.ts";

function checkNotifications({ settings }: DesktopContext<Values>): void {
  const hasProxy = settings.WEB_TRUSTED_PROXIES.length > 0 || settings.WEB_GATEWAY_KEY_HASH;
  if (!settings.WEB_NOTIFICATION || settings.SECURE_CONNECTION || hasProxy) return;
  throw new ExplainedError({
    what: "web notification support requires secure web access to be enabled.",
    consequence,
    fix: "Set SECURE_CONNECTION=1, or name the proxy that provides HTTPS in WEB_TRUSTED_PROXIES.",
  });
}

export const notifications = bootFeature({
  ...feature,
  bootSteps: { "10-web-notification.sh": checkNotifications },
  wasWebService: true,
  isFlagInFile: true,
});
