import type { Picture } from "../picture.ts";
import { decodeBitmap } from "./bmp.ts";
import { decodePng, isPng } from "./png.ts";

const [HEADER, ENTRY] = [6, 16];

/** The largest picture, in the most colours. The directory cannot tell sizes above 255, so the pictures are asked. */
export function decodeIco(bytes: Buffer): Picture {
  const pictures = Array.from({ length: bytes.readUInt16LE(4) }, (_, index) => {
    const entry = bytes.subarray(HEADER + index * ENTRY);
    const body = bytes.subarray(entry.readUInt32LE(12)).subarray(0, entry.readUInt32LE(8));
    if (isPng(body)) return { body, side: body.readUInt32BE(16), depth: 32 };
    return { body, side: body.readInt32LE(4), depth: body.readUInt16LE(14) };
  });
  const [best] = pictures.sort((a, b) => b.side - a.side || b.depth - a.depth);
  if (!best) throw new Error("it holds no picture");
  return isPng(best.body) ? decodePng(best.body) : decodeBitmap(best.body);
}
