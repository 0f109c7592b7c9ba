import type { Ending } from "@baseimage-gui/protocol";
import type { Translate } from "./languages/index.ts";
import type { Wording } from "./refusal.ts";

/** The sentence for an ending, on a page that a server writes. A link's follows "This link has ended." */
export function causeOf(ending: Ending, t: Translate): string {
  const causes: Record<Ending, string> = {
    expired: t("Your login has expired."),
    loggedOut: t("You were logged out in another tab or elsewhere."),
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
  return causes[ending];
}

/** For a share link that lets no one in. Without an ending, it is not known to have been a link at all. */
export function explainDeadLink(ending: Ending | undefined): Wording {
  return (t) => {
    if (ending === "accountsUnavailable")
      return { what: causeOf(ending, t), consequence: t("The request was refused."), fix: t("Try again in a moment.") };
    return {
      what: ending ? t("This link has ended.") : t("This link does not work."),
      consequence: ending ? causeOf(ending, t) : t("It has expired or was revoked, or a part of it is missing."),
      fix: t("Ask for a new link."),
    };
  };
}
