import { TOKEN_HASH_VARIABLE } from "@baseimage-gui/protocol";
import { canSleep } from "@baseimage-gui/settings";
import { baseFlavour } from "@baseimage-gui/supervisor";
import { web } from "../access/web.ts";
import type { DesktopContext, DesktopFlavour } from "../context.ts";
import { takeCompositingOrder } from "../display/compositor.ts";
import { lastWindowAt, takeWindowReport } from "../windows/window-reports.ts";
import { followsViewers, forgetViewers, takePresence } from "./sleep.ts";

const STRONG_TOKEN_LENGTH = 16;

function warnOfWeakToken({ settings: { WEB_API_TOKEN: token }, log }: DesktopContext): void {
  if (token === null || token.length >= STRONG_TOKEN_LENGTH) return;
  log.warn({
    what: `WEB_API_TOKEN has fewer than ${STRONG_TOKEN_LENGTH} characters.`,
    consequence: "It could be guessed.",
    fix: 'Set WEB_API_TOKEN to the output of "openssl rand -hex 32".',
  });
}

/** node:crypto is slow to load, and is needed only here. */
const sha256 = (text: string): string => process.getBuiltinModule("node:crypto").hash("sha256", text);

/** The token for programs, and the application's sleep. */
export const automationFlavour: DesktopFlavour = {
  lastSteps: [warnOfWeakToken],
  services: {
    app: (context) => ({
      ...baseFlavour.services.app?.(context),
      lastWindowAt,
      ...(canSleep(context.settings) && followsViewers(context.settings)),
    }),
    web(context) {
      const { settings } = context;
      const service = web(context);
      const hash = settings.WEB_API_TOKEN === null ? "" : sha256(settings.WEB_API_TOKEN);
      const environmentExtra = { ...service.environmentExtra, [TOKEN_HASH_VARIABLE]: hash };
      const intercept = (line: string): boolean =>
        takePresence(line) || takeCompositingOrder(line) || takeWindowReport(line);
      return { ...service, environmentExtra, intercept, onProcess: forgetViewers };
    },
  },
};
