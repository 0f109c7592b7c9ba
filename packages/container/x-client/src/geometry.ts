import type { Box, Size } from "@baseimage-gui/protocol";

export type { Box, Size };

/** The nearest box that is all on the screen: moved, and made smaller only if it must be. */
export function fitInto(box: Box, screen: Size): Box {
  const [width, height] = [Math.min(box.width, screen.width), Math.min(box.height, screen.height)];
  const within = (start: number, room: number): number => Math.max(0, Math.min(start, room));
  return { x: within(box.x, screen.width - width), y: within(box.y, screen.height - height), width, height };
}
