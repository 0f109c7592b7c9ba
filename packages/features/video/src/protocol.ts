// The messages between the server and the page.
import type { Box, Size } from "@baseimage-gui/protocol";

export interface Film {
  box: Box;
  /** What no other window covers of the box. */
  parts: Box[];
}

/** The top left corner of the pointer's picture. */
export interface Pointer {
  x: number;
  y: number;
}

/** Something moves. The page answers with a wish if it can play video. */
export type Offer = { type: "videoOffer" };

export type Showing =
  /** VNC sends nothing for these parts from now on. If the box is new, a key frame follows. */
  | ({ type: "videoArea" } & Film)
  /** The body is a frame of VP8. It has fewer pixels than a very large box. */
  | ({ type: "videoFrame"; isKey: boolean; pointer?: Pointer } & Size)
  /** The body is the pointer's picture, as red, green, blue and alpha. */
  | ({ type: "videoCursor" } & Size)
  | { type: "videoEnd" };

/** A page is `busy` while its decoder is behind. */
export type Wish = { type: "videoWish"; wish: "play" | "busy" | "stop" };
