import type { Box, Size } from "@baseimage-gui/x-client/geometry";

/** Red, green, blue and alpha, a byte each. */
export interface Image extends Size {
  data: Buffer;
}

/** Pixels as the X server takes them: blue, green, red and a spare byte. Colours are 0xRRGGBB. */
export class Picture {
  readonly data: Buffer;
  private readonly size: Size;

  constructor(size: Size, background: number) {
    this.size = size;
    this.data = Buffer.alloc(size.width * size.height * 4, Buffer.from(Uint32Array.of(background).buffer));
  }

  fill({ x, y, width, height }: Box, radius: number, colour: number): void {
    const beyond = (at: number, length: number): number => Math.max(radius - at - 0.5, at + 0.5 - length + radius, 0);
    for (let down = 0; down < height; down++) {
      for (let across = 0; across < width; across++) {
        const cover = radius + 0.5 - Math.hypot(beyond(across, width), beyond(down, height));
        this.blend(x + across, y + down, colour, Math.min(1, cover));
      }
    }
  }

  /** Draws the image in the middle of the box. */
  draw({ width, height, data }: Image, box: Box): void {
    const [left, top] = [box.x + ((box.width - width) >> 1), box.y + ((box.height - height) >> 1)];
    for (let at = 0; at < width * height; at++) {
      const pixel = data.readUInt32BE(at * 4);
      this.blend(left + (at % width), top + Math.floor(at / width), pixel >>> 8, (pixel & 0xff) / 0xff);
    }
  }

  private blend(x: number, y: number, colour: number, cover: number): void {
    if (cover <= 0 || x < 0 || y < 0 || x >= this.size.width || y >= this.size.height) return;
    for (let channel = 0; channel < 3; channel++) {
      const at = (y * this.size.width + x) * 4 + channel;
      this.data[at] = (this.data[at] as number) * (1 - cover) + ((colour >> (8 * channel)) & 0xff) * cover;
    }
  }
}
