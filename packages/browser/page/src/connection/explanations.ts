// The page's words for the server's codes.
import type { AccessRefusal, Refusal } from "@baseimage-gui/protocol";
import { t } from "../languages/index.ts";
import type { LastEnding } from "./last-ending.ts";

/** A link's follows "This link has ended." */
export const CAUSES: Record<LastEnding, string> = {
  expired: t("Your login has expired."),
  loggedOut: t("You were logged out in another tab or elsewhere."),
  logoutUnsaved: `${t("You are logged out, but that could not be saved.")} ${t("If the container restarts before /config can be written, a copy of your session would work again.")}`,
  replaced: t("This browser has logged in again in another tab."),
  userRemoved: t("Your account was removed."),
  passwordChanged: t("Your password was changed."),
  vncPasswordChanged: t("The VNC password was changed."),
  tooManySessions: t("Too many sessions were open, and yours was among the oldest."),
  accountsUnavailable: t("The container cannot read its list of users at the moment."),
  linkExpired: t("It has expired."),
  linkRevoked: t("It was revoked."),
  linkMakerChanged: t("The account that made it was changed or removed."),
};

export function explainRefusal({ code, values }: Refusal): string {
  const wait = t("Wait {seconds} seconds, and try again.", values);
  const allowHost = t("If that name is yours, add it to WEB_ALLOWED_HOSTS.");
  const sentences: Record<AccessRefusal, string[]> = {
    foreignHost: [t("A request came for the host {host}.", values), allowHost],
    publicName: [
      t("A request came over plain HTTP for the public name {host}.", values),
      t("It was refused, because this container asks for no password, and a hostile site could use such a name."),
      allowHost,
    ],
    foreignSite: [
      t("A request came from a page of another site, {site}.", values),
      t("If that site is yours, add it to WEB_ALLOWED_ORIGINS."),
    ],
    insecureLogin: [t("Logging in needs a secure connection. Open this page with https://.")],
    notSignedOn: [
      t("This application is reached through single sign-on."),
      t("No trusted proxy has said who you are."),
    ],
    notLoggedIn: [t("You are not logged in.")],
    badFields: [t("The username or the password is empty, or longer than {limit} bytes.", values)],
    wrongLogin: [t("Incorrect username or password.")],
    tooManyLogins: [t("Too many failed logins."), wait],
    loginsBusy: [t("Too many logins are being checked."), wait],
    logoutUnsaved: [CAUSES.logoutUnsaved],
  };
  return sentences[code as AccessRefusal]?.join(" ") ?? t("The server did not accept that. Reload the page.");
}
