/** Rows of red, green, blue and alpha bytes, from the top. */
export interface Picture {
  width: number;
  height: number;
  data: Buffer;
}

export const SIDE_LIMIT = 8192;

export class TooLarge extends Error {}

/** To be called with the size that a file claims, before its pixels get any memory. */
export function checkSize(width: number, height: number): void {
  if (Math.max(width, height) > SIDE_LIMIT) throw new TooLarge();
  if (!(width >= 1 && height >= 1)) throw new Error("it has no pixels");
}

/** A transparent picture. */
export function blank(width: number, height: number): Picture {
  checkSize(width, height);
  return { width, height, data: Buffer.alloc(width * height * 4) };
}

export const isInvisible = ({ data }: Picture): boolean => data.every((byte, at) => at % 4 !== 3 || byte === 0);

/** Puts an animation's frame at its place. */
export function paste({ width, height, data }: Picture, canvas: Picture, left: number, top: number): Picture {
  for (let y = 0; y < height; y++) {
    data.copy(canvas.data, ((top + y) * canvas.width + left) * 4, y * width * 4, (y + 1) * width * 4);
  }
  return canvas;
}
