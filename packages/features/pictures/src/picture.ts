import type { Size } from "@baseimage-gui/protocol";

/** Rows without gaps. A pixel has blue in its lowest byte, then green and red. */
export interface Picture extends Size {
  pixels: Int32Array;
}
