/** How long a frame waits before it plays, at the least, to ride out an uneven network. In seconds. */
export const CUSHION = 0.035;
/** A frame that would wait longer than this is dropped. */
export const LONGEST_WAIT = 0.1;
/** Less than this is too late for the browser's audio thread. */
const SHORTEST_WAIT = 0.004;
const FRAMES_A_REVIEW = 25;

/** Decides when each frame plays: back to back if it can, and never with a delay that builds up. */
export class Playout {
  private end = 0;
  private frames = 0;
  private leastWait = Infinity;

  /** The time at which to start a frame that has come `now`, or undefined to drop it. */
  place(now: number, duration: number): number | undefined {
    if (this.end < now + SHORTEST_WAIT) this.end = now + CUSHION;
    const wait = this.end - now;
    if (this.isSpare(wait, duration) || wait > LONGEST_WAIT) return undefined;
    const start = this.end;
    this.end += duration;
    return start;
  }

  /** If no frame has needed the extra wait for a while, as after a stall or by the clocks' drift, one can go. */
  private isSpare(wait: number, duration: number): boolean {
    this.leastWait = Math.min(this.leastWait, wait);
    if (++this.frames < FRAMES_A_REVIEW) return false;
    const isSpare = this.leastWait - duration > CUSHION / 2;
    [this.frames, this.leastWait] = [0, Infinity];
    return isSpare;
  }
}
