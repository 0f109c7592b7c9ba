import { containerMemory, MEMORY_A_PIXEL } from "@baseimage-gui/memory";
import type { Size } from "@baseimage-gui/protocol";

const EIGHT_K = 7680 * 4320;

/** The largest screen that a viewer may ask for, in pixels. */
export const mostPixelsFor = (configured: Size, memory = containerMemory()): number =>
  Math.max(configured.width * configured.height, Math.min(Math.floor(memory / MEMORY_A_PIXEL), EIGHT_K));
