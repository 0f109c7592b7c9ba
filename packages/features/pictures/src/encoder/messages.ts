// What the web server and its encoder process say to each other.
import type { Box, Size } from "@baseimage-gui/protocol";
import type { Film } from "../finder/finder.ts";
import type { Pointer } from "../protocol.ts";

export const HEARTBEAT_MS = 1000;

export interface Link {
  bytesPerMs: number;
  /** JPEG's, from 0 to 9. */
  quality: number;
}

/** A page has a new number each time that it joins. */
export type PageOrder = { page: number } & (
  | { type: "join" }
  /** VNC is muted. The page has `inexact` as JPEG, and may have anything in `doubtful`. */
  | { type: "begin"; inexact: Box[]; doubtful: Box[] }
  /** The page has room for one picture. Without `link`, that is taken back. */
  | { type: "ready"; link?: Link }
  /** These parts go as video. */
  | { type: "withhold"; parts: Box[] }
  | { type: "leave" }
);

export type FilmOrder =
  | { type: "findFilm"; isOn: boolean }
  /** Encode the film as it is now. It is answered with a frame, which has no data if the film has ended meanwhile. */
  | { type: "encode"; stream: number; bitsPerSecond: number; isKey: boolean }
  | { type: "close"; stream: number };

export type Order = PageOrder | FilmOrder | { type: "followPointer"; isOn: boolean };

export type PageReport = { page: number } & (
  | { type: "joined" }
  /** `area` counts the pixels that it changes. */
  | { type: "picture"; data: Uint8Array; jpegLengths: number[]; area: number }
  /** Outside of `stale`, the page has the screen exactly, and has had it since its last picture. */
  | { type: "left"; stale: Box[] }
);

export interface Frame extends Size {
  type: "frame";
  stream: number;
  /** The count of the film's boxes so far. */
  take: number;
  isKey: boolean;
  data?: Uint8Array;
}

export type FilmReport =
  /** `film` is missing when it has ended. */
  | { type: "film"; film?: Film; take: number }
  /** There is a new frame to encode. */
  | { type: "filmChanged" }
  | Frame;

export interface Shape extends Size {
  type: "shape";
  pixels: Uint8Array;
}

export type PointerReport = Shape | { type: "pointer"; at: Pointer };

export type Report =
  /** It takes orders from now on. */
  | ({ type: "started" } & Size)
  /** With the pages that have yet to get something of what the screen shows. */
  | { type: "alive"; behind: number[] }
  /** The screen has another size, or the X server has gone. The process then ends. */
  | { type: "outdated" }
  | PageReport
  | FilmReport
  | PointerReport;
