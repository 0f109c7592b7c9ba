// Windows bitmaps, alone or inside an ICO file. npm's decoders each lack some of: masks, alpha, runs, OS/2's header.
import { blank, isInvisible, type Picture } from "../picture.ts";

const [PLAIN, RUNS_OF_8, RUNS_OF_4, MASKS, MASKS_WITH_ALPHA] = [0, 1, 2, 3, 6];
const [FILE_HEADER, OS2_HEADER, USUAL_HEADER] = [14, 12, 40];
const MASKS_OF_16 = [0x7c00, 0x3e0, 0x1f, 0];
const MASKS_OF_32 = [0xff0000, 0xff00, 0xff, 0xff000000];

/** A mask's part of a pixel, stretched to a byte. */
const channel = (value: number, mask: number): number => Math.round((((value & mask) >>> 0) / mask) * 255);

function readHeader(bytes: Buffer) {
  const size = bytes.readUInt32LE(0);
  if (size === OS2_HEADER) {
    const [width, height, depth] = [bytes.readUInt16LE(4), bytes.readUInt16LE(6), bytes.readUInt16LE(10)];
    return { size, width, height, depth, method: PLAIN, colours: 0 };
  }
  const [width, height, depth] = [bytes.readInt32LE(4), bytes.readInt32LE(8), bytes.readUInt16LE(14)];
  return { size, width, height, depth, method: bytes.readUInt32LE(16), colours: bytes.readUInt32LE(32) };
}

/** How a stored value becomes red, green, blue and alpha, and where the tables that say so end. */
function readColours(bytes: Buffer, { size, depth, method, colours }: ReturnType<typeof readHeader>) {
  const entryBytes = size === OS2_HEADER ? 3 : 4;
  if (depth <= 8) {
    const colourOf = (index: number): number[] => {
      const [blue = 0, green = 0, red = 0] = bytes.subarray(size + index * entryBytes, size + (index + 1) * entryBytes);
      return [red, green, blue, 255];
    };
    const palette = Array.from({ length: 256 }, (_, index) => colourOf(index));
    return { end: size + (colours || 2 ** depth) * entryBytes, rgba: (value: number) => palette[value] ?? [] };
  }
  const count = method === PLAIN ? 0 : 3 + Number(method === MASKS_WITH_ALPHA || size >= USUAL_HEADER + 16);
  const own = [0, 1, 2, 3].map((at) => (at < count ? bytes.readUInt32LE(USUAL_HEADER + at * 4) : 0));
  const masks = count > 0 ? own : depth === 16 ? MASKS_OF_16 : MASKS_OF_32;
  return {
    end: Math.max(size, count && USUAL_HEADER + count * 4) + colours * entryBytes,
    rgba: (value: number) => masks.map((mask) => (mask ? channel(value, mask) : 0)),
  };
}

type Put = (x: number, row: number, value: number) => void;

/** Gives the rest of the bytes. */
function readRows(bytes: Buffer, { width, height }: Picture, depth: number, put: Put): Buffer {
  const stride = Math.ceil((width * depth) / 32) * 4;
  for (let row = 0; row < height; row++) {
    for (let x = 0; x < width; x++) {
      const value = bytes.readUIntLE(row * stride + ((x * depth) >> 3), Math.ceil(depth / 8));
      put(x, row, depth >= 8 ? value : (value >> (8 - depth - ((x * depth) % 8))) % 2 ** depth);
    }
  }
  return bytes.subarray(height * stride);
}

function readRuns(bytes: Buffer, depth: number, put: Put): void {
  const pick = (byte: number, index: number): number => (depth === 8 ? byte : index % 2 ? byte & 15 : byte >> 4);
  let [at, x, row] = [0, 0, 0];
  const next = (): number => bytes.readUInt8(at++);
  while (at < bytes.length) {
    const [count, code] = [next(), next()];
    if (count > 0) for (let index = 0; index < count; index++) put(x++, row, pick(code, index));
    else if (code === 0) [x, row] = [0, row + 1];
    else if (code === 1) return;
    else if (code === 2) [x, row] = [x + next(), row + next()];
    else {
      for (let index = 0; index < code; index++)
        put(x++, row, pick(bytes.readUInt8(at + ((index * depth) >> 3)), index));
      at += Math.ceil((code * depth) / 16) * 2;
    }
  }
}

/** `pixelsAt` is known in a BMP file. An icon's bitmap is twice as high instead, with a mask as its second half. */
export function decodeBitmap(bytes: Buffer, pixelsAt?: number): Picture {
  const header = readHeader(bytes);
  const { width, height, depth, method } = header;
  const isKnown = [PLAIN, RUNS_OF_8, RUNS_OF_4, MASKS, MASKS_WITH_ALPHA].includes(method);
  if (!isKnown || ![1, 2, 4, 8, 16, 24, 32].includes(depth)) throw new Error("its pixels are stored in an unknown way");
  const isIcon = pixelsAt === undefined;
  const picture = blank(width, Math.abs(height) >> Number(isIcon));
  const placeOf = (x: number, row: number): number => ((height < 0 ? row : picture.height - 1 - row) * width + x) * 4;
  const { end, rgba } = readColours(bytes, header);
  const put: Put = (x, row, value) => {
    if (x < width && row < picture.height) picture.data.set(rgba(value), placeOf(x, row));
  };

  const pixels = bytes.subarray(pixelsAt ?? end);
  if (method === RUNS_OF_8 || method === RUNS_OF_4) {
    readRuns(pixels, depth, put);
    return picture;
  }
  const mask = readRows(pixels, picture, depth, put);
  // Most writers leave the fourth byte at 0, and mean nothing by it.
  const hasAlpha = depth > 8 && !isInvisible(picture);
  if (hasAlpha) return picture;
  for (let at = 3; at < picture.data.length; at += 4) picture.data[at] = 255;
  if (isIcon && mask.length > 0) {
    readRows(mask, picture, 1, (x, row, isClear) => picture.data.writeUInt8(isClear ? 0 : 255, placeOf(x, row) + 3));
  }
  return picture;
}

export const decodeBmp = (bytes: Buffer): Picture =>
  decodeBitmap(bytes.subarray(FILE_HEADER), bytes.readUInt32LE(10) - FILE_HEADER);
