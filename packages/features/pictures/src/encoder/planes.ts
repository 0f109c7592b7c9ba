import { areaOf, type Box, type Size } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { library } from "./native.ts";

const libyuv = library("libyuv.so.0");
const toI420 = libyuv.func("int ARGBToI420(void *, int, void *, int, void *, int, void *, int, int, int)");
const scale = libyuv.func("int ARGBScale(void *, int, int, int, void *, int, int, int, int)");
const BILINEAR = 2;

/** More would take the encoder too long for a fluent picture. */
const MOST_PIXELS = 1920 * 1200;

/** A picture as the encoder takes it: its brightness, and then two planes of colour at half the size (I420). */
export class Planes implements Size {
  readonly width: number;
  readonly height: number;
  readonly bytes: Buffer;
  readonly #box: Box;
  readonly #reduced: Int32Array | undefined;

  constructor(box: Box) {
    const factor = Math.min(1, Math.sqrt(MOST_PIXELS / areaOf(box)));
    this.#box = box;
    this.width = Math.round(box.width * factor);
    this.height = Math.round(box.height * factor);
    this.#reduced = factor < 1 ? new Int32Array(areaOf(this)) : undefined;
    // libvpx makes the rows of a picture that it is handed even.
    this.bytes = Buffer.alloc(6 * Math.ceil(this.width / 2) * Math.ceil(this.height / 2));
  }

  takeFrom(screen: Picture): void {
    const { width, height, bytes } = this;
    const box = this.#box;
    let [source, stride] = [screen.pixels.subarray(box.y * screen.width + box.x), 4 * screen.width];
    if (this.#reduced) {
      scale(source, stride, box.width, box.height, this.#reduced, 4 * width, width, height, BILINEAR);
      [source, stride] = [this.#reduced, 4 * width];
    }
    const [half, plane] = [Math.ceil(width / 2), bytes.length / 6];
    const [blue, red] = [bytes.subarray(4 * plane), bytes.subarray(5 * plane)];
    toI420(source, stride, bytes, 2 * half, blue, half, red, half, width, height);
  }
}
