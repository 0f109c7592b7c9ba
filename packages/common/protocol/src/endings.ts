export const LINK_ENDINGS = ["linkExpired", "linkRevoked", "linkMakerChanged"] as const;

export const ENDINGS = [
  "expired",
  "loggedOut",
  /** The same browser has logged in again. */
  "replaced",
  "userRemoved",
  "passwordChanged",
  "vncPasswordChanged",
  "tooManySessions",
  /** The file of the accounts is away. Sessions and links work again when it is back. */
  "accountsUnavailable",
  ...LINK_ENDINGS,
] as const;

/** Why a session or a share link lets no one in. Only those who show its token are told. */
export type Ending = (typeof ENDINGS)[number];
export type LinkEnding = (typeof LINK_ENDINGS)[number];

export const asEnding = (value: unknown): Ending | undefined => ENDINGS.find((ending) => ending === value);
export const isLinkEnding = (ending: unknown): ending is LinkEnding => LINK_ENDINGS.some((each) => each === ending);

/** A cookie outlasts its session by this long, so that the browser can still be told why that has ended. */
export const ENDED_COOKIE_SECONDS = 7 * 86_400;

/** Closes a WebSocket whose session has ended. The reason beside it is an `Ending`, if one is known. */
export const CLOSE_ENDED = 4401;
/** Closes the screen's socket when another viewer has taken the screen for itself. */
export const CLOSE_DISPLACED = 4409;
