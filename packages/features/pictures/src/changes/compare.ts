import type { Picture } from "../picture.ts";

/** For comparing whole rows with the C library, which is several times as fast as a loop. */
export const bytesOf = ({ pixels }: Picture): Buffer =>
  Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength);

/** In the bits of `mask`. */
export function isSameRun(
  a: Int32Array,
  atA: number,
  b: Int32Array,
  atB: number,
  length: number,
  mask: number,
): boolean {
  let step = 0;
  // Most of a frame's time is spent here, and four pixels at once take half as long.
  for (; step + 4 <= length; step += 4) {
    const i = atA + step;
    const j = atB + step;
    const first = ((a[i] as number) ^ (b[j] as number)) | ((a[i + 1] as number) ^ (b[j + 1] as number));
    const second = ((a[i + 2] as number) ^ (b[j + 2] as number)) | ((a[i + 3] as number) ^ (b[j + 3] as number));
    if ((first | second) & mask) return false;
  }
  for (; step < length; step++) {
    if (((a[atA + step] as number) ^ (b[atB + step] as number)) & mask) return false;
  }
  return true;
}
