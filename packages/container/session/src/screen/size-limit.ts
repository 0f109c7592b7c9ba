import { containerMemory } from "@baseimage-gui/memory";
import type { Size } from "@baseimage-gui/protocol";

/** The X server, the compositor and a maximised window hold several copies of each pixel. 400 MB thus allow 4K. */
const MEMORY_A_PIXEL = 48;
const EIGHT_K = 7680 * 4320;

/** The largest screen that a viewer may ask for, in pixels. */
export const mostPixelsFor = (configured: Size, memory = containerMemory()): number =>
  Math.max(configured.width * configured.height, Math.min(Math.floor(memory / MEMORY_A_PIXEL), EIGHT_K));
