// A page that has given the VNC password gets a session. The password is checked within RFB, which keeps it off the
// wire, so the session's token comes as a message. The page trades it for a cookie.
import type { Access } from "./sharing.ts";

/** The page posts a `SessionOffer` here. */
export const SESSION_PATH = "session";
/** In the query of the screen's socket: ask for the password whatever the cookies say, and then offer a session. */
export const NEW_SESSION_PARAMETER = "newSession";

export interface SessionOffer {
  type: "sessionOffer";
  token: string;
  access: Access;
}
