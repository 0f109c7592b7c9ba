import { WINDOW_OPENED } from "@baseimage-gui/protocol";

let openedAt = 0;

/** For the web server's lines. It knows the windows. */
export function takeWindowReport(line: string): boolean {
  if (line === WINDOW_OPENED) openedAt = performance.now();
  return line === WINDOW_OPENED;
}

export const lastWindowAt = (): number => openedAt;
