import { FRAME_SAMPLES, SAMPLE_RATE } from "../protocol.ts";

/** Cuts sound at the device's rate into frames at ours. Not every browser records into a context of another rate. */
export class Framer {
  readonly #inputRate: number;
  readonly #onFrame: (frame: Int16Array<ArrayBuffer>) => void;
  #frame = new Int16Array(FRAME_SAMPLES);
  #filled = 0;
  /** The last four samples. The next one to make lies between the middle two, at `#phase` / SAMPLE_RATE. */
  #recent: [number, number, number, number] = [0, 0, 0, 0];
  #phase = 0;

  constructor(inputRate: number, onFrame: (frame: Int16Array<ArrayBuffer>) => void) {
    this.#inputRate = inputRate;
    this.#onFrame = onFrame;
  }

  push(samples: Float32Array): void {
    let [a, b, c, d] = this.#recent;
    for (const sample of samples) {
      a = b;
      b = c;
      c = d;
      d = sample;
      for (; this.#phase < SAMPLE_RATE; this.#phase += this.#inputRate) {
        const x = this.#phase / SAMPLE_RATE;
        // A Catmull-Rom spline.
        this.#add(b + 0.5 * x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a))));
      }
      this.#phase -= SAMPLE_RATE;
    }
    this.#recent = [a, b, c, d];
  }

  #add(sample: number): void {
    this.#frame[this.#filled++] = Math.round(Math.min(Math.max(sample, -1), 1) * 0x7fff);
    if (this.#filled < FRAME_SAMPLES) return;
    this.#onFrame(this.#frame);
    [this.#frame, this.#filled] = [new Int16Array(FRAME_SAMPLES), 0];
  }
}
