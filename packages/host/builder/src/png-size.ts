export interface PngSize {
  width: number;
  /** Nearly so, unlike a banner or a sheet of sprites. */
  isSquare: boolean;
}

/** From a file's first bytes. Undefined if it is no PNG. */
export function pngSize(head: Buffer | undefined): PngSize | undefined {
  if (!head || head.length < 24 || head.toString("latin1", 1, 4) !== "PNG") return undefined;
  const [width, height] = [head.readUInt32BE(16), head.readUInt32BE(20)];
  return { width, isSquare: Math.abs(width - height) <= width / 4 };
}
