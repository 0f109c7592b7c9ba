import { FRAME_MS } from "../protocol.ts";

/** Speech that is later than this has stopped, and silence takes its place. */
export const PATIENCE_MS = 100;
/** Speech that is further ahead of the clock, as after a stall, is dropped. */
export const MOST_AHEAD_MS = 60;
/** A longer gap means that this process stood still. It is not made up for. */
export const LONGEST_FILL_MS = 400;

/**
 * Keeps what an application records in step with the clock. Speech is passed on as it arrives and never queued, so no
 * delay can build up, and a frame that is a little late still follows the last without a gap.
 */
export class Timeline {
  /** The time up to which sound has been delivered. */
  #end: number;
  #isSpeaking = false;

  constructor(now: number) {
    this.#end = now;
  }

  /** Whether to deliver a frame of speech that has come `now`. */
  takesFrame(now: number): boolean {
    if (this.#end - now > MOST_AHEAD_MS) return false;
    this.#isSpeaking = true;
    this.#end += FRAME_MS;
    return true;
  }

  /** How many frames of silence to deliver `now`. */
  takeSilence(now: number): number {
    if (now - this.#end > PATIENCE_MS) this.#isSpeaking = false;
    if (this.#isSpeaking) return 0;
    this.#end = Math.max(this.#end, now - LONGEST_FILL_MS);
    const frames = Math.max(0, Math.floor((now - this.#end) / FRAME_MS));
    this.#end += frames * FRAME_MS;
    return frames;
  }
}
