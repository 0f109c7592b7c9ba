import { containerMemory, MEMORY_A_PIXEL } from "@baseimage-gui/memory";
import { areaOf, type Size } from "@baseimage-gui/protocol";

export const MIB = 1024 * 1024;
/** As measured: the process with its codec, and a copy of the screen for each page. */
const [ENCODER_BYTES, PAGE_BYTES_A_PIXEL] = [50 * MIB, 4];
/** Each also costs processor time for each frame. */
const MOST_PAGES = 32;

/** For the whole container. */
export const bytesNeeded = (screen: Size, pages: number): number =>
  ENCODER_BYTES + areaOf(screen) * (MEMORY_A_PIXEL + pages * PAGE_BYTES_A_PIXEL);

export const hasRoomFor = (screen: Size, pages: number): boolean =>
  pages <= MOST_PAGES && bytesNeeded(screen, pages) <= containerMemory();
