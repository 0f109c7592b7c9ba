import { ExplainedError } from "@baseimage-gui/errors";
import { TOKEN_HASH_VARIABLE } from "@baseimage-gui/protocol";
import { canSleep } from "@baseimage-gui/settings";
import { baseFlavour } from "@baseimage-gui/supervisor";
import { web } from "../access/web.ts";
import type { DesktopContext, DesktopFlavour } from "../context.ts";
import { followsViewers, reportsViewers } from "./sleep.ts";

const STRONG_TOKEN_LENGTH = 16;
const MAKE_TOKEN = 'Set WEB_API_TOKEN to the output of "openssl rand -hex 32"';

function checkApi({ settings, log }: DesktopContext): void {
  const { WEB_API, WEB_API_TOKEN: token, WEB_AUTHENTICATION, WEB_AUTHENTICATION_PROXY_HEADER } = settings;
  if (WEB_API && token === null && !WEB_AUTHENTICATION && WEB_AUTHENTICATION_PROXY_HEADER === null) {
    throw new ExplainedError({
      what: "WEB_API is on, but there is neither a login nor a token.",
      consequence: "The container has not started, because anyone could use the API.",
      fix: `${MAKE_TOKEN}, or set WEB_AUTHENTICATION=1.`,
    });
  }
  if (token === null || token.length >= STRONG_TOKEN_LENGTH) return;
  log.warn({
    what: `WEB_API_TOKEN has fewer than ${STRONG_TOKEN_LENGTH} characters.`,
    consequence: "It could be guessed.",
    fix: `${MAKE_TOKEN}.`,
  });
}

/** node:crypto is slow to load, and is needed only here. */
const sha256 = (text: string): string => process.getBuiltinModule("node:crypto").hash("sha256", text);

/** The API's token, and the application's sleep. */
export const automationFlavour: DesktopFlavour = {
  bootSteps: { "10-web-api.sh": checkApi },
  services: {
    app: (context) => ({
      ...baseFlavour.services.app?.(context),
      ...(canSleep(context.settings) && followsViewers(context.settings)),
    }),
    web(context) {
      const { settings } = context;
      const service = web(context);
      const hash = settings.WEB_API_TOKEN === null ? "" : sha256(settings.WEB_API_TOKEN);
      const environmentExtra = { ...service.environmentExtra, [TOKEN_HASH_VARIABLE]: hash };
      return { ...service, environmentExtra, ...(canSleep(settings) && reportsViewers) };
    },
  },
};
