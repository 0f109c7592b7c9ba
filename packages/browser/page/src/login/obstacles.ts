// What keeps any login from succeeding, whatever is typed, and what has brought the visitor here.

import { asEnding, isLinkEnding } from "@baseimage-gui/protocol";
import { CAUSES } from "../connection/explanations.ts";
import { lastEnding } from "../connection/last-ending.ts";
import { t } from "../languages/index.ts";
import { own } from "../languages/own-text.tsx";

export const isFramed = window !== window.top;

const INSECURE = t("Logging in needs a secure connection. Open this page with https://.");
const INSECURE_FRAME = t(
  "Logging in cannot work in this frame: the page around it is not opened with https://, so the browser blocks the login's cookie.",
);
const NO_USER = t("No one can log in, because there is no user yet. Add one with: {command}", {
  command: own("docker exec -it CONTAINER webauth-user add NAME"),
});

export const NO_COOKIE = isFramed
  ? t(
      "Logging in cannot work in this frame: the browser blocks the login's cookie inside another site's page. Allow third-party cookies for this site, or use a tab of its own.",
    )
  : t("The browser does not keep the login's cookie. Allow cookies for this site.");

export const insecurity = isSecureContext
  ? undefined
  : isFramed && location.protocol === "https:"
    ? INSECURE_FRAME
    : INSECURE;

const askServer = async (): Promise<{ hasUsers?: boolean; gotCookie?: boolean; ending?: unknown }> =>
  (await fetch(isFramed ? "state?cookie" : "state", { cache: "no-store" })).json();

export async function findObstacle(): Promise<string | undefined> {
  if (insecurity) return insecurity;
  if ((await askServer()).hasUsers === false) return NO_USER;
  // The first answer has set a cookie like the login's.
  return isFramed && (await askServer()).gotCookie === false ? NO_COOKIE : undefined;
}

/** Undefined for a stranger, and after the visitor's own logout. */
export async function findEnding(): Promise<string | undefined> {
  const ending = asEnding((await askServer()).ending) ?? lastEnding();
  if (!isLinkEnding(ending)) return ending && CAUSES[ending];
  return `${t("This link has ended.")} ${CAUSES[ending]} ${t("Ask for a new link.")}`;
}
