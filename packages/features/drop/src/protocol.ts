// The messages between the page and the server. A drop takes two requests, because the upload lies between them.

/** Files and folders in one drop. What the folders hold does not count. */
export const MOST_PATHS = 1000;

/** Their addresses together. It is what fits in one request to the X server. */
export const MOST_LIST_BYTES = 250_000;

export interface Point {
  x: number;
  y: number;
}

/** This viewer may drop files. */
export type Offer = { type: "dropOffer" };

/** Asks which window takes drops at this point of the screen. */
export type Aim = { type: "dropAim" } & Point;
/** Drops the paths, if that window is still at the point. They are the body, as a list in JSON. */
export type Drop = { type: "drop"; window: number } & Point;

export type Failure =
  /** The window takes no drops, or none of files, or none at that point. */
  | "refused"
  | "silent"
  /** Another window is at the point now. */
  | "moved"
  | "forbidden"
  | "tooMany"
  | "busy"
  | "failed";

/** An `Aim` gets either the window or a failure. A `Drop` that has worked gets neither. */
export type Answer = { window?: number; failure?: Failure };
