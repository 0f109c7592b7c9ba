export const NOTCH_PIXELS = 120;
/** Firefox on Linux has the larger number. */
const [USUAL_LINES_A_NOTCH, MOST_LINES_A_NOTCH] = [3, 6];
/** Of one event, in each direction. Each notch is a click for the application. */
const MOST_NOTCHES = 100;
const [LINES, PAGES] = [1, 2];

export interface Turn {
  deltaMode: number;
  delta: number;
  /** The browser's older measure, in which a mouse's notch is 120 on every system, with the opposite sign. */
  wheelDelta?: number;
  /** The length of a page along this axis, in pixels. */
  page: number;
}

function pixelsOf({ deltaMode, delta, wheelDelta = 0, page }: Turn, linesANotch: number): number {
  if (deltaMode === LINES) return (delta * NOTCH_PIXELS) / linesANotch;
  if (deltaMode === PAGES) return delta * page;
  // A notch is 100 pixels on Windows, and as few as 4 on a Mac, where a touchpad is told by the factor of 3.
  const isMouse = wheelDelta % NOTCH_PIXELS === 0 && Math.abs(wheelDelta + 3 * delta) >= 3;
  return isMouse ? Math.sign(delta) * Math.max(Math.abs(delta), Math.abs(wheelDelta)) : delta;
}

/** Counts one axis of the wheel in whole notches, which is all that VNC can carry, and keeps the rest. */
export class WheelAxis {
  #rest = 0;
  #linesANotch: number | undefined;

  /** Negative for up or left. */
  notchesOf(turn: Turn): number {
    // A busy Firefox merges events, and adds up their lines but not their notches. So the least ratio is the true one.
    const ratio = Math.abs((turn.delta * NOTCH_PIXELS) / (turn.wheelDelta ?? 0));
    if (turn.deltaMode === LINES && ratio > 0 && Number.isFinite(ratio)) {
      this.#linesANotch = Math.min(this.#linesANotch ?? MOST_LINES_A_NOTCH, ratio);
    }
    const pixels = pixelsOf(turn, this.#linesANotch ?? USUAL_LINES_A_NOTCH);
    if (!Number.isFinite(pixels)) return 0;
    // Turning back would otherwise first have to undo the rest.
    const sum = pixels * this.#rest < 0 ? pixels : pixels + this.#rest;
    // Fractions that should make a whole notch can fall short of it by a rounding error.
    const whole = Math.floor(Math.abs(sum) / NOTCH_PIXELS + 1e-6);
    this.#rest = Math.sign(sum) * Math.max(0, Math.abs(sum) - whole * NOTCH_PIXELS);
    return Math.sign(sum) * Math.min(whole, MOST_NOTCHES) || 0;
  }
}
