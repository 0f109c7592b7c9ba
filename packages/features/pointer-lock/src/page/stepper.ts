import { LONGEST_STEP, type Step } from "../protocol.ts";

/** A mouse for games reports 1,000 times a second or more. */
export const INTERVAL_MS = 4;

const wholeOf = (distance: number): number => Math.max(-LONGEST_STEP, Math.min(Math.trunc(distance), LONGEST_STEP));

/** Gathers movements into steps of whole pixels, and keeps the fractions for the next. */
export class Stepper {
  readonly #send: (step: Step) => void;
  #x = 0;
  #y = 0;
  #buttons = 0;
  #pause: ReturnType<typeof setTimeout> | undefined;

  constructor(send: (step: Step) => void) {
    this.#send = send;
  }

  move(x: number, y: number): void {
    this.#x += x;
    this.#y += y;
    if (this.#pause === undefined) this.#sendMovement();
  }

  /** Goes out at once, together with the movement before it. */
  hold(buttons: number): void {
    if (buttons === this.#buttons) return;
    this.#buttons = buttons;
    this.#step();
  }

  #sendMovement(): void {
    this.#pause = undefined;
    if (Math.abs(this.#x) < 1 && Math.abs(this.#y) < 1) return;
    this.#step();
    this.#pause = setTimeout(() => this.#sendMovement(), INTERVAL_MS);
  }

  #step(): void {
    const [x, y] = [wholeOf(this.#x), wholeOf(this.#y)];
    this.#x -= x;
    this.#y -= y;
    this.#send({ type: "pointerStep", x, y, buttons: this.#buttons });
  }
}
