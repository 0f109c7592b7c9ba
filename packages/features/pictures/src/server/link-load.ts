import type { Delivery } from "@baseimage-gui/pacing";

/** The share of the link that JPEG takes is judged over this long. */
const PERIOD_MS = 500;
const TIGHT_SHARE = 0.7;
/** A tight link gets another chance once it would carry JPEG at 30 frames a second in this share of its time. */
const [ROOMY_SHARE, FRAME_MS] = [0.4, 33];
/** It has to seem so for this long, which grows each time that it turns out tight again. */
const [FIRST_PATIENCE_MS, PATIENCE_GROWTH] = [1500, 4];
/** The link's rate is that of the fourth quickest of so many deliveries. The others may have met a busy browser. */
const [DELIVERIES, QUICK_ONES, LEAST_DELIVERY_BYTES] = [16, 4, 3000];
/** Without a JPEG or a frame of video for this long, the motion has ended. */
const REST_MS = 1500;

/** Judges whether one page's link is too tight for what moves to go as JPEG. Times are in milliseconds. */
export class LinkLoad {
  #isTight = false;
  #period = { since: 0, bytes: 0, pictures: 0 };
  #lastAt = -Infinity;
  /** Of a picture, before the link was tight. */
  #usualBytes = 0;
  #roomySince: number | undefined;
  #patienceMs = FIRST_PATIENCE_MS;
  #rates: number[] = [];

  noteDelivery({ bytes, delayMs }: Delivery): void {
    if (bytes >= LEAST_DELIVERY_BYTES)
      this.#rates = [...this.#rates, bytes / Math.max(delayMs, 0.1)].slice(-DELIVERIES);
  }

  /** In bytes a millisecond, and no less than `average`. */
  rate(average: number): number {
    return Math.max(average, this.#rates.toSorted((a, b) => b - a)[QUICK_ONES - 1] ?? 0);
  }

  isTight(now: number): boolean {
    return this.#isTight && now - this.#lastAt < REST_MS;
  }

  /** For a picture of so many bytes that has JPEG, and with 0 for a frame of video. */
  note(jpegBytes: number, bytesPerMs: number, now: number): void {
    if (now - this.#lastAt >= REST_MS) {
      [this.#isTight, this.#patienceMs] = [false, FIRST_PATIENCE_MS];
      this.#period = { since: now, bytes: 0, pictures: 0 };
    }
    this.#lastAt = now;
    if (this.#isTight) this.#review(bytesPerMs, now);
    else this.#measure(jpegBytes, bytesPerMs, now);
  }

  #measure(jpegBytes: number, bytesPerMs: number, now: number): void {
    const { since, bytes, pictures } = this.#period;
    if (now - since >= PERIOD_MS && pictures > 1) {
      this.#isTight = bytes > TIGHT_SHARE * bytesPerMs * (now - since);
      [this.#usualBytes, this.#roomySince] = [bytes / pictures, undefined];
      this.#period = { since: now, bytes: 0, pictures: 0 };
    }
    this.#period.bytes += jpegBytes;
    this.#period.pictures++;
  }

  #review(bytesPerMs: number, now: number): void {
    const isRoomy = this.#usualBytes < ROOMY_SHARE * FRAME_MS * bytesPerMs;
    this.#roomySince = isRoomy ? (this.#roomySince ?? now) : undefined;
    if (now - (this.#roomySince ?? now) < this.#patienceMs) return;
    [this.#isTight, this.#patienceMs] = [false, PATIENCE_GROWTH * this.#patienceMs];
    this.#period = { since: now, bytes: 0, pictures: 0 };
  }
}
