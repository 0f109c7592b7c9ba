import { bootFeature, type DesktopContext } from "@baseimage-gui/desktop";
import { ExplainedError } from "@baseimage-gui/errors";
import { hasLogin } from "@baseimage-gui/settings";
import { feature, type Values } from "./settings.ts";

function requireGuard({ settings }: DesktopContext<Values>): void {
  if (!settings.WEB_API || settings.WEB_API_TOKEN !== null || hasLogin(settings)) return;
  throw new ExplainedError({
    what: "WEB_API is on, but there is neither a login nor a token.",
    consequence: "The container has not started, because no program could use the API.",
    fix: 'Set WEB_API_TOKEN to the output of "openssl rand -hex 32", or set WEB_AUTHENTICATION=1.',
  });
}

export const api = bootFeature({ ...feature, bootSteps: { "10-web-api.sh": requireGuard } });
