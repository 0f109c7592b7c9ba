import { BUTTON_COUNT, LONGEST_STEP } from "../protocol.ts";

/** A page sends 250 movements a second at most, and two steps for each notch of the wheel. */
export const STEPS_A_SECOND = 1000;
const ALL_BUTTONS = 2 ** BUTTON_COUNT - 1;

export interface Device {
  move(x: number, y: number): void;
  setButton(button: number, isDown: boolean): void;
  /** Resolves once all so far has been carried out. */
  settle(): Promise<void>;
}

const isWithin = (value: unknown, least: number, most: number): value is number =>
  Number.isInteger(value) && (value as number) >= least && (value as number) <= most;

/** One page's captured pointer. Nothing in its steps is trusted. */
export class Mouse {
  readonly #device: Device;
  #held = 0;
  #stepsLeft = STEPS_A_SECOND;
  #isUnplugged = false;

  constructor(device: Device) {
    this.#device = device;
  }

  step({ x, y, buttons }: Record<string, unknown>): void {
    if (!isWithin(x, -LONGEST_STEP, LONGEST_STEP) || !isWithin(y, -LONGEST_STEP, LONGEST_STEP)) return;
    if (!isWithin(buttons, 0, ALL_BUTTONS) || this.#isUnplugged) return;
    const isAllowed = this.#spend();
    if (isAllowed && (x !== 0 || y !== 0)) this.#device.move(x, y);
    // Beyond the limit, buttons still come up.
    this.#hold(isAllowed ? buttons : buttons & this.#held);
  }

  unplug(): void {
    this.#isUnplugged = true;
    this.#hold(0);
  }

  #hold(buttons: number): void {
    for (let bit = 0; bit < BUTTON_COUNT; bit++) {
      if ((buttons ^ this.#held) & (1 << bit)) this.#device.setButton(bit + 1, (buttons & (1 << bit)) !== 0);
    }
    this.#held = buttons;
  }

  #spend(): boolean {
    if (this.#stepsLeft === 0) return false;
    if (this.#stepsLeft-- === STEPS_A_SECOND) setTimeout(() => this.#refill(), 1000);
    return true;
  }

  /** Waiting for the device keeps steps from piling up before an X server that has stopped. */
  async #refill(): Promise<void> {
    await this.#device.settle();
    this.#stepsLeft = STEPS_A_SECOND;
  }
}
