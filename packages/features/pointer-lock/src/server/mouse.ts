import { BUTTON_COUNT, type Step } from "../protocol.ts";

/** A page sends 250 movements a second at most, and two steps for each notch of the wheel. */
export const STEPS_A_SECOND = 1000;

export interface Device {
  move(x: number, y: number): void;
  setButton(button: number, isDown: boolean): void;
}

/** One page's captured pointer. */
export class Mouse {
  #held = 0;
  #stepsLeft = STEPS_A_SECOND;

  get holdsButtons(): boolean {
    return this.#held !== 0;
  }

  step({ x, y, buttons }: Step, device: Device): void {
    const isAllowed = this.#spend();
    if (isAllowed && (x !== 0 || y !== 0)) device.move(x, y);
    // Beyond the limit, buttons still come up.
    this.hold(isAllowed ? buttons : buttons & this.#held, device);
  }

  hold(buttons: number, device: Device | undefined): void {
    for (let bit = 0; bit < BUTTON_COUNT; bit++) {
      if ((buttons ^ this.#held) & (1 << bit)) device?.setButton(bit + 1, (buttons & (1 << bit)) !== 0);
    }
    this.#held = buttons;
  }

  #spend(): boolean {
    if (this.#stepsLeft === 0) return false;
    const refill = (): void => {
      this.#stepsLeft = STEPS_A_SECOND;
    };
    if (this.#stepsLeft-- === STEPS_A_SECOND) setTimeout(refill, 1000);
    return true;
  }
}
