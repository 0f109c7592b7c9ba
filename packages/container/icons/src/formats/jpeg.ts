import { decode } from "jpeg-js";
import { blank, checkSize, type Picture } from "../picture.ts";

const [EXIF, START_OF_SCAN, ORIENTATION] = [0xe1, 0xda, 0x112];
const FRAME_HEADERS = [0xc0, 0xc1, 0xc2];

function* segments(bytes: Buffer): Iterable<[marker: number, body: Buffer]> {
  for (let at = 2; bytes[at] === 0xff && bytes[at + 1] !== START_OF_SCAN; ) {
    const marker = bytes.readUInt8(at + 1);
    const next = marker === 0xff ? at + 1 : at + 2 + bytes.readUInt16BE(at + 2);
    yield [marker, bytes.subarray(at + 4, next)];
    at = next;
  }
}

/** From 1 to 8. Metadata that cannot be read leaves the picture as it is stored. */
function orientationOf(exif: Buffer): number {
  const tiff = new DataView(exif.buffer, exif.byteOffset + 6, exif.length - 6);
  try {
    const isLittle = tiff.getUint8(0) === "I".charCodeAt(0);
    const table = tiff.getUint32(4, isLittle);
    for (let index = 0; index < tiff.getUint16(table, isLittle); index++) {
      const at = table + 2 + index * 12;
      if (tiff.getUint16(at, isLittle) === ORIENTATION) return tiff.getUint16(at + 8, isLittle);
    }
  } catch {}
  return 1;
}

function upright(stored: Picture, orientation: number): Picture {
  if (orientation < 2 || orientation > 8) return stored;
  const { width, height, data } = stored;
  const isOnItsSide = orientation > 4;
  const [flipsX, flipsY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const picture = isOnItsSide ? blank(height, width) : blank(width, height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [a, b] = [flipsX ? width - 1 - x : x, flipsY ? height - 1 - y : y];
      picture.data.writeUInt32LE(
        data.readUInt32LE((y * width + x) * 4),
        (isOnItsSide ? a * height + b : b * width + a) * 4,
      );
    }
  }
  return picture;
}

export function decodeJpeg(bytes: Buffer): Picture {
  let orientation = 1;
  for (const [marker, body] of segments(bytes)) {
    if (FRAME_HEADERS.includes(marker)) checkSize(body.readUInt16BE(3), body.readUInt16BE(1));
    if (marker === EXIF && body.toString("latin1", 0, 6) === "Exif\0\0") orientation = orientationOf(body);
  }
  return upright(decode(bytes, { maxMemoryUsageInMB: 2048 }), orientation);
}
