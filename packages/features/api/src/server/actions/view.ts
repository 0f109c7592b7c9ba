// A view says which part of the screen a screenshot shows, and at what size. The caller hands it back with the pixel
// that it means, so the server remembers nothing, and two callers cannot confuse each other.
import { quote } from "@baseimage-gui/errors";
import type { Box, Size } from "@baseimage-gui/protocol";
import { badInput } from "../answers.ts";
import type { Property } from "./action.ts";

export interface View {
  screen: Size;
  box: Box;
  picture: Size;
}

export const VIEW: Property = {
  type: "string",
  maxLength: 60,
  description:
    "The view that came with a scaled or partial screenshot. The coordinates are then pixels of that picture. Without it they are pixels of the screen.",
};

const SIZE = "([1-9]\\d{0,4})x([1-9]\\d{0,4})";
const PATTERN = new RegExp(`^${SIZE}:${SIZE}\\+(\\d{1,5})\\+(\\d{1,5}):${SIZE}$`);

export const sizeText = ({ width, height }: Size): string => `${width}x${height}`;

export const formatView = ({ screen, box, picture }: View): string =>
  `${sizeText(screen)}:${sizeText(box)}+${box.x}+${box.y}:${sizeText(picture)}`;

/** `scale` is 1 at most. */
export function viewOf(screen: Size, box: Box = { x: 0, y: 0, ...screen }, scale = 1): View {
  const shrink = (length: number): number => Math.max(1, Math.round(length * scale));
  return { screen, box, picture: { width: shrink(box.width), height: shrink(box.height) } };
}

/** Without a text, the whole screen as it is. */
export function parseView(text: string | undefined, screen: Size): View {
  if (text === undefined) return viewOf(screen);
  const numbers = PATTERN.exec(text)?.slice(1).map(Number) ?? [];
  const [screenWidth = 0, screenHeight = 0, width = 0, height = 0, x = 0, y = 0, across = 0, down = 0] = numbers;
  if (numbers.length === 0 || x + width > screenWidth || y + height > screenHeight || across > width || down > height) {
    throw badInput(`${quote(text)} is no view.`, "Pass the view of a screenshot unchanged, or leave it out.");
  }
  if (screenWidth !== screen.width || screenHeight !== screen.height) {
    throw badInput(
      `The screen has been resized to ${sizeText(screen)} since that view.`,
      "Take a new screenshot.",
      409,
    );
  }
  return { screen, box: { x, y, width, height }, picture: { width: across, height: down } };
}

/** The screen's pixel in the middle of what the picture's pixel covers. */
export function toScreen({ screen, box, picture }: View, x: number, y: number): { x: number; y: number } {
  if (x >= picture.width || y >= picture.height) {
    const place = sizeText(picture) === sizeText(screen) ? "screen" : "picture";
    throw badInput(`${x}, ${y} is off the ${place}.`, `Stay within ${picture.width}×${picture.height}.`);
  }
  return {
    x: box.x + Math.floor(((x + 0.5) * box.width) / picture.width),
    y: box.y + Math.floor(((y + 0.5) * box.height) / picture.height),
  };
}

/** All of the screen's pixels that a box in the picture covers. */
export function boxToScreen({ box, picture }: View, part: Box): Box {
  const across = (x: number): number => (x * box.width) / picture.width;
  const down = (y: number): number => (y * box.height) / picture.height;
  const [x, y] = [Math.floor(across(part.x)), Math.floor(down(part.y))];
  const [right, bottom] = [Math.ceil(across(part.x + part.width)), Math.ceil(down(part.y + part.height))];
  return { x: box.x + x, y: box.y + y, width: right - x, height: bottom - y };
}

/** Undefined if none of the box is on the screen. */
export function clip(box: Box, screen: Size): Box | undefined {
  const [x, y] = [Math.max(0, box.x), Math.max(0, box.y)];
  const width = Math.min(screen.width, box.x + box.width) - x;
  const height = Math.min(screen.height, box.y + box.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}
