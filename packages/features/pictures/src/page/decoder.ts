import type { Size } from "@baseimage-gui/protocol";

export interface Listeners {
  /** The picture is valid only during the call. `count` says which of the frames it is, from 0. */
  onPicture(picture: CanvasImageSource, count: number): void;
  onError(error: unknown): void;
}

export interface Decoder {
  decode(frame: Uint8Array, isKey: boolean): void;
  /** It calls no listener afterwards. */
  close(): void;
}

/** One of the browser's ways to decode VP8. */
export interface Method {
  isOffered(): boolean;
  /** So many frames may be in it before it counts as busy. */
  depth: number;
  open(size: Size, listeners: Listeners): Decoder;
}
