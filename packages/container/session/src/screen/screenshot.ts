import { once } from "node:events";
import { crc32, createDeflate } from "node:zlib";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Box, Size } from "@baseimage-gui/x-client/geometry";
import { shrinker } from "./shrink.ts";

const Z_PIXMAP = 2;
/** Any other mask makes the X server go over the pixels once more. */
const ALL_PLANES = 0xffffffff;
const STRIP_PIXELS = 32 * 1024;
const MOST_WAITING_BYTES = 1024 * 1024;
const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");

function chunk(type: string, data: Buffer): Buffer[] {
  const [head, tail] = [Buffer.from(`    ${type}`), Buffer.alloc(4)];
  head.writeUInt32BE(data.length);
  tail.writeUInt32BE(crc32(data, crc32(type)));
  return [head, data, tail];
}

/** From the server's blue, green, red and a spare byte, to PNG's rows: a zero for "no filter", then red, green, blue. */
function toRows(pixels: Buffer, width: number): Buffer {
  const rows = Buffer.allocUnsafe((pixels.length / 4 / width) * (3 * width + 1));
  for (let from = 0, to = 0; from < pixels.length; ) {
    rows[to++] = 0;
    for (const end = from + 4 * width; from < end; from += 4) {
      rows[to++] = pixels[from + 2] as number;
      rows[to++] = pixels[from + 1] as number;
      rows[to++] = pixels[from] as number;
    }
  }
  return rows;
}

export function screenSize(x: Connection): Promise<Size> {
  return x.sizeOf(x.root);
}

/** One at a time: the X server would answer all that it is asked for before it turns to a viewer. */
async function* stripsOf(x: Connection, box: Box): AsyncIterable<Buffer> {
  const rowsAtOnce = Math.ceil(STRIP_PIXELS / box.width);
  for (let top = 0; top < box.height; top += rowsAtOnce) {
    const rows = Math.min(rowsAtOnce, box.height - top);
    const { data } = await x.ask<{ data: Buffer }>((done) =>
      x.client.GetImage(Z_PIXMAP, x.root, box.x, box.y + top, box.width, rows, ALL_PLANES, done),
    );
    yield data;
  }
}

export async function checksum(x: Connection, box: Box): Promise<number> {
  let sum = 0;
  for await (const strip of stripsOf(x, box)) sum = crc32(strip, sum);
  return sum;
}

/**
 * The screen as a PNG. PNG libraries work on the whole picture at once, and would hold up every viewer meanwhile.
 * Here it comes in strips, and zlib's thread compresses each while the next arrives.
 */
export async function screenshot(x: Connection, part?: Box, size?: Size): Promise<Buffer> {
  const box = part ?? { x: 0, y: 0, ...(await screenSize(x)) };
  const { width, height } = size ?? box;
  const shrink = width < box.width || height < box.height ? shrinker(box, { width, height }) : undefined;
  const deflate = createDeflate({ level: 1, chunkSize: 256 * 1024 });
  const compressed: Promise<Buffer[]> = deflate.toArray();
  try {
    for await (const strip of stripsOf(x, box)) {
      if (deflate.writableLength > MOST_WAITING_BYTES) await once(deflate, "drain");
      deflate.write(toRows(shrink?.(strip) ?? strip, width));
    }
  } finally {
    // A strip fails if the screen has just been resized.
    deflate.end();
  }
  const data = (await compressed).flatMap((part) => chunk("IDAT", part));

  const header = Buffer.of(0, 0, width >> 8, width & 0xff, 0, 0, height >> 8, height & 0xff, 8, 2, 0, 0, 0);
  return Buffer.concat([SIGNATURE, ...chunk("IHDR", header), ...data, ...chunk("IEND", Buffer.alloc(0))]);
}
