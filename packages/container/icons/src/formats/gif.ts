// npm's decoders, omggif and gifuct-js, never return from a file with a wrong code in it.
import { blank, type Picture, paste } from "../picture.ts";

const [EXTENSION, IMAGE, GRAPHIC_CONTROL] = [0x21, 0x2c, 0xf9];
const [HAS_PALETTE, IS_INTERLACED, HAS_TRANSPARENCY] = [0x80, 0x40, 1];
const MOST_CODE_BITS = 12;

/** LZW. Each code's string stands in the output already, so the table holds only where. */
function expand(packed: Buffer, rootBits: number, count: number): Uint8Array {
  const clear = 2 ** rootBits;
  const output = new Uint8Array(count);
  const padded = Buffer.concat([packed, Buffer.alloc(2)]);
  let starts: number[] = [];
  for (let [bit, at] = [0, 0]; at < count; ) {
    const width = Math.min(MOST_CODE_BITS, 32 - Math.clz32(clear + 1 + starts.length));
    const code = (padded.readUIntLE(bit >> 3, 3) >> (bit % 8)) % 2 ** width;
    bit += width;
    if (code === clear) {
      starts = [];
      continue;
    }
    if (starts.length < 2 ** MOST_CODE_BITS) starts.push(at);
    const [from, last] = [starts[code - clear - 2], starts[code - clear - 1]];
    if (code < clear) output[at++] = code;
    else if (from === undefined || last === undefined) throw new Error("its pixels break off");
    else for (let source = from; source <= last; source++) output[at++] = output[source] ?? 0;
  }
  return output;
}

/** The rows in the order in which they are stored. */
function rowsOf(height: number, isInterlaced: boolean): number[] {
  const passOf = (row: number): number => [8, 4, 2, 1].findIndex((step) => row % step === 0);
  const rows = Array.from({ length: height }, (_, row) => row);
  return isInterlaced ? rows.sort((a, b) => passOf(a) - passOf(b)) : rows;
}

/** The first frame. */
export function decodeGif(bytes: Buffer): Picture {
  let at = 13;
  const take = (length: number): Buffer => {
    at += length;
    return bytes.subarray(at - length, at);
  };
  const byte = (): number => bytes.readUInt8(at++);
  const palette = (flags: number): Buffer | undefined => (flags & HAS_PALETTE ? take(6 << (flags & 7)) : undefined);
  const blocks = (): Buffer => {
    const parts: Buffer[] = [];
    for (let length = byte(); length > 0; length = byte()) parts.push(take(length));
    return Buffer.concat(parts);
  };

  const shared = palette(bytes.readUInt8(10));
  let transparent: number | undefined;
  for (let kind = byte(); kind !== IMAGE; kind = byte()) {
    if (kind !== EXTENSION) throw new Error("it holds no picture");
    const [label, body] = [byte(), blocks()];
    if (label === GRAPHIC_CONTROL && body.readUInt8(0) & HAS_TRANSPARENCY) transparent = body[3];
  }
  const [left = 0, top = 0, width = 0, height = 0] = Array.from({ length: 4 }, () => take(2).readUInt16LE());
  const [frame, flags] = [blank(width, height), byte()];
  const [colours, rootBits] = [palette(flags) ?? shared, byte()];
  if (!colours || rootBits > 8) throw new Error("its colours cannot be read");
  const indices = expand(blocks(), rootBits, width * height);
  for (const [stored, row] of rowsOf(height, (flags & IS_INTERLACED) !== 0).entries()) {
    for (const [x, index] of indices.subarray(stored * width, (stored + 1) * width).entries()) {
      const [red = 0, green = 0, blue = 0] = colours.subarray(index * 3, index * 3 + 3);
      if (index !== transparent) frame.data.set([red, green, blue, 255], (row * width + x) * 4);
    }
  }
  const canvas = blank(Math.max(bytes.readUInt16LE(6), left + width), Math.max(bytes.readUInt16LE(8), top + height));
  return paste(frame, canvas, left, top);
}
