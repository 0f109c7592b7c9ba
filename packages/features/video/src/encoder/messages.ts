// What the web server and its encoder process say to each other.
import type { Size } from "@baseimage-gui/protocol";
import type { Film, Pointer } from "../protocol.ts";

export type Order =
  /** Encode the latest picture. It is answered with a frame, which has no data if the film has ended meanwhile. */
  | { type: "encode"; stream: number; bitsPerSecond: number; isKey: boolean; wantsPointer: boolean }
  | { type: "close"; stream: number };

export interface Frame extends Size {
  type: "frame";
  stream: number;
  /** The count of the film's boxes so far. */
  take: number;
  isKey: boolean;
  data?: Uint8Array;
  pointer?: Pointer;
}

export interface Cursor extends Size {
  type: "cursor";
  pixels: Uint8Array;
}

export type Report =
  /** `film` is missing when it has ended. */
  | { type: "film"; film?: Film; take: number }
  /** There is a new one to encode. */
  | { type: "picture" }
  /** Sent several times a second. */
  | { type: "alive" }
  | Frame
  | Cursor;
