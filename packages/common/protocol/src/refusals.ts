import type { Ending } from "./endings.ts";

/** The refusals that a page can meet. It has its own words for each. */
export type AccessRefusal =
  | "foreignHost"
  | "publicName"
  | "foreignSite"
  | "insecureLogin"
  | "notSignedOn"
  | "notLoggedIn"
  | "badFields"
  | "wrongLogin"
  | "tooManyLogins"
  | "loginsBusy"
  | "logoutUnsaved";

export type SharingRefusal = "tooManyLinks" | "linkUnsaved" | "linksUnread" | "revocationUnsaved";

/** These stand in a refusal's JSON, beside the English `message` for programs. */
export interface Refusal {
  code?: AccessRefusal | SharingRefusal;
  values?: Record<string, string | number>;
  ending?: Ending | undefined;
}
