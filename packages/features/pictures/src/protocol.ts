// The messages between the server and the page.
import type { Box, Size } from "@baseimage-gui/protocol";

/** The top left corner of the pointer's picture. */
export interface Pointer {
  x: number;
  y: number;
}

/** The page answers with its wishes once it has loaded what it needs. */
export type Offer = { type: "picturesOffer" };

export type Painting =
  /** The body is the first bytes of a long picture. */
  | { type: "picturePart" }
  /** The body is its steps (see steps.ts), and then the JPEGs of their coarse boxes. VNC sends no pixels meanwhile. */
  | { type: "picture"; jpegLengths: number[] }
  /** VNC goes on, and the tiles that were kept are of no more use. */
  | { type: "picturesEnd" }
  /** Where someone else has moved it. Without `at`, the page shows its own. */
  | { type: "pointer"; at?: Pointer }
  /** The body is the pointer's picture, as red, green, blue and alpha. */
  | ({ type: "pointerShape" } & Size);

export type Showing =
  /** A key frame follows. The film shows in those parts of the box that the pictures leave to it. */
  | { type: "videoArea"; box: Box }
  /** The body is a frame of VP8. It has fewer pixels than a very large box. */
  | ({ type: "videoFrame"; isKey: boolean } & Size)
  | { type: "videoEnd" };

/** A hidden page asks for a `pause`. One that has `failed` to paint a picture gets no more. */
export type PicturesWish = { type: "picturesWish"; wish: "paint" | "pause" | "failed" };

/** A page is `busy` while its decoder is behind. */
export type VideoWish = { type: "videoWish"; wish: "play" | "busy" | "stop" };
