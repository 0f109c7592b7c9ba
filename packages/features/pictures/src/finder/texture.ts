/** `shaded` is what photographs and films look like, and `text` what drawn letters and lines do. */
export type Texture = "flat" | "shaded" | "text";

const GENTLE_STEP = 12;
const SHARP_STEP = 32;

const stepOf = (a: number, b: number, shift: number): number => Math.abs(((a >> shift) & 0xff) - ((b >> shift) & 0xff));

/** Judges runs of pixels by the steps between neighbours. */
export class TextureMeter {
  #all = 0;
  #level = 0;
  #gentle = 0;
  #sharp = 0;

  add(pixels: Int32Array, start: number, count: number, stride: number): void {
    let before = pixels[start] as number;
    for (let at = start + stride, end = start + count * stride; at < end; at += stride) {
      const pixel = pixels[at] as number;
      const step = Math.max(stepOf(pixel, before, 0), stepOf(pixel, before, 8), stepOf(pixel, before, 16));
      if (pixel === before) this.#level++;
      else if (step <= GENTLE_STEP) this.#gentle++;
      else if (step > SHARP_STEP) this.#sharp++;
      before = pixel;
    }
    this.#all += count - 1;
  }

  /** Also starts anew. */
  judge(): Texture {
    // Foliage has sharp steps too, but no even ground between them.
    const isText = this.#sharp > this.#gentle && this.#level >= 0.2 * this.#all;
    const isFlat = this.#level > 0.92 * this.#all;
    this.#all = this.#level = this.#gentle = this.#sharp = 0;
    if (isText) return "text";
    return isFlat ? "flat" : "shaded";
  }
}
