// VNC can only say where the pointer is. The XTEST extension can also move it by a distance, which programs get as a
// mouse's raw motion, even at the edge of the screen.
import { desktop } from "@baseimage-gui/web";
import type { Device } from "./mouse.ts";

const [BUTTON_PRESS, BUTTON_RELEASE, MOTION] = [4, 5, 6];
const RELATIVE = 1;

/** Keeps the order while the extension is being looked up. */
let lastInput: Promise<unknown> = Promise.resolve();

function fake(type: number, detail: number, across = 0, down = 0): void {
  const x = desktop.session?.connection;
  if (!x) return;
  lastInput = lastInput
    .then(async () => (await x.extension("xtest")).FakeInput(type, detail, 0, 0, across, down))
    // An X server that has gone holds no buttons.
    .catch(() => {});
}

export const xTestDevice: Device = {
  move: (x, y) => fake(MOTION, RELATIVE, x, y),
  setButton: (button, isDown) => fake(isDown ? BUTTON_PRESS : BUTTON_RELEASE, button),
  settle: () => lastInput.then(() => desktop.session?.connection.sync()).catch(() => {}),
};
