import type { Connection } from "@baseimage-gui/x-client/connection";
import type { CursorImage } from "@baseimage-gui/x-client/library";
import type { Pointer } from "../protocol.ts";
import type { Cursor } from "./messages.ts";

function toPlainColours(image: Buffer): Uint8Array {
  const pixels = new Uint8ClampedArray(image.length);
  for (let at = 0; at < image.length; at += 4) {
    const [blue = 0, green = 0, red = 0, alpha = 0] = image.subarray(at, at + 4);
    pixels.set([(255 * red) / alpha, (255 * green) / alpha, (255 * blue) / alpha, alpha], at);
  }
  return new Uint8Array(pixels.buffer);
}

/** Returns a function that finds the pointer, and that first reports its picture if that is new. */
export async function followPointer(
  x: Connection,
  onCursor: (cursor: Cursor) => void,
): Promise<() => Promise<Pointer>> {
  const fixes = await x.extension("fixes");
  let serial: number | undefined;
  return async () => {
    const found = await x.ask<CursorImage>((done) => fixes.GetCursorImage(done));
    const { width, height, cursorSerial, cursorImage } = found;
    if (cursorSerial !== serial) onCursor({ type: "cursor", width, height, pixels: toPlainColours(cursorImage) });
    serial = cursorSerial;
    return { x: found.x - found.xhot, y: found.y - found.yhot };
  };
}
