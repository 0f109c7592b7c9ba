import type { Delivery } from "@baseimage-gui/pacing";

export const LEAST_RATE = 150_000;
const REVIEW_MS = 200;
/** A frame alone takes a full link 33 ms. If even the quickest one of a review took this much longer, there is a queue. */
const QUEUED_MS = 55;
const CLEAR_MS = 25;
/** The rest is for all other traffic, and for the unevenness of frames. */
const SHARE_OF_LINK = 0.75;

/** How many bits a second one viewer can take. */
export class BitRate {
  value: number;
  #since: number;
  #bytes = 0;
  #leastDelay = Infinity;

  /** `capacity` is what the link carries while it is busy, in bits a second. */
  constructor(capacity: number, ceiling: number, now: number) {
    this.value = Math.max(LEAST_RATE, Math.min(ceiling, SHARE_OF_LINK * capacity));
    this.#since = now;
  }

  note({ bytes, delayMs }: Delivery): void {
    this.#bytes += bytes;
    this.#leastDelay = Math.min(this.#leastDelay, delayMs);
  }

  /** `lateness` stands in for the delay if nothing has arrived. */
  review(now: number, link: { capacity: number; lateness: number }, ceiling: number): void {
    if (now - this.#since >= REVIEW_MS) {
      const delay = this.#bytes > 0 ? this.#leastDelay : link.lateness;
      const share = SHARE_OF_LINK * link.capacity;
      if (delay > QUEUED_MS) this.value = Math.min(0.85 * this.value, share);
      else if (delay < CLEAR_MS && this.#bytes > 0) {
        // On an uneven link, the capacity seems lower than it is. So the rate also creeps up, as far as it is used.
        const tried = Math.min(1.05 * this.value, (1.3 * 8000 * this.#bytes) / (now - this.#since));
        this.value = Math.max(this.value, tried, Math.min(1.5 * this.value, share));
      }
      [this.#since, this.#bytes, this.#leastDelay] = [now, 0, Infinity];
    }
    this.value = Math.max(LEAST_RATE, Math.min(ceiling, this.value));
  }
}
