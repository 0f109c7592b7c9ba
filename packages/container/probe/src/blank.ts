// Tells a window that shows nothing from one that shows very little. A shell's prompt covers fewer pixels than its
// cursor, so an area cannot tell them apart. But a cursor has four or eight corners, and a single letter has more.

/** Four bytes a pixel, of which the first three are its colour. */
export interface Picture {
  width: number;
  height: number;
  data: Buffer;
}

interface Area {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** In any channel, of 255. */
const VISIBLE_DIFFERENCE = 24;
const LEAST_BACKGROUND_SHARE = 0.99;
/** A hollow cursor has eight. */
const MOST_CORNERS = 10;
const BORDER_PIXELS = 2;
const SCROLL_BAR_PIXELS = 40;
/** The ends of a slider and two arrows have corners in fewer columns than a status line's text. */
const SCROLL_BAR_COLUMNS = 32;

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);

function commonestColour({ data }: Picture): number {
  const counts = new Map<number, number>();
  // A prime number of pixels, so that the samples fall into no column.
  for (let at = 0; at < data.length; at += 4 * 97) {
    const colour = data.readUIntLE(at, 3);
    counts.set(colour, (counts.get(colour) ?? 0) + 1);
  }
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}

class Contrast {
  private readonly picture: Picture;
  readonly background: number;

  constructor(picture: Picture) {
    this.picture = picture;
    this.background = commonestColour(picture);
  }

  private level(x: number, y: number, channel: number): number {
    return this.picture.data[(y * this.picture.width + x) * 4 + channel] as number;
  }

  readonly standsOut = (x: number, y: number): boolean => {
    for (let channel = 0; channel < 3; channel++) {
      const difference = this.level(x, y, channel) - ((this.background >> (8 * channel)) & 255);
      if (Math.abs(difference) > VISIBLE_DIFFERENCE) return true;
    }
    return false;
  };

  /** The mixed second difference is zero along straight edges and in gradients. */
  readonly isCorner = (x: number, y: number): boolean => {
    for (let channel = 0; channel < 3; channel++) {
      const step = this.level(x, y, channel) - this.level(x - 1, y, channel);
      const stepAbove = this.level(x, y - 1, channel) - this.level(x - 1, y - 1, channel);
      if (Math.abs(step - stepAbove) > VISIBLE_DIFFERENCE) return true;
    }
    return false;
  };
}

function count({ left, top, right, bottom }: Area, holds: (x: number, y: number) => boolean): number {
  let found = 0;
  for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) if (holds(x, y)) found++;
  return found;
}

function withoutScrollBars({ width, height }: Picture, { standsOut, isCorner }: Contrast): Area {
  const strip = Math.min(SCROLL_BAR_PIXELS, width >> 3, height >> 3);
  const area = { left: BORDER_PIXELS, top: BORDER_PIXELS, right: width - strip, bottom: height - BORDER_PIXELS };
  // A prompt starts at the left edge too, so a bar there has to show its track.
  const isTrack = (x: number): boolean => count({ ...area, left: x, right: x + 1 }, standsOut) > height / 3;
  area.left = Math.max(area.left, (range(0, strip).findLast(isTrack) ?? -1) + 2);

  const foot = { ...area, top: height - strip };
  const isBar = (y: number): boolean => count({ ...foot, top: y, bottom: y + 1 }, standsOut) > SCROLL_BAR_PIXELS;
  const columns = range(foot.left, foot.right).filter((x) => count({ ...foot, left: x, right: x + 1 }, isCorner) > 0);
  if (columns.length <= SCROLL_BAR_COLUMNS && range(foot.top, foot.bottom).some(isBar)) area.bottom = foot.top;
  return area;
}

/** The colour, as #rrggbb, of a picture that has nothing else but a cursor, a border and scroll bars. */
export function blankColour(picture: Picture): string | undefined {
  const contrast = new Contrast(picture);
  const area = withoutScrollBars(picture, contrast);
  const pixels = (area.right - area.left) * (area.bottom - area.top);
  if (count(area, contrast.standsOut) > Math.max(0, pixels) * (1 - LEAST_BACKGROUND_SHARE)) return undefined;
  if (count(area, contrast.isCorner) > MOST_CORNERS) return undefined;
  return `#${contrast.background.toString(16).padStart(6, "0")}`;
}
