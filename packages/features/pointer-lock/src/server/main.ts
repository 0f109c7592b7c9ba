// VNC can only say where the pointer is. The XTEST extension can also move it by a distance, which programs get as a
// mouse's raw motion, even at the edge of the screen.
import type { Desktop } from "@baseimage-gui/session/desktop";
import { type Channel, type ServerContext, wholeNumber } from "@baseimage-gui/web";
import { BUTTON_COUNT, LONGEST_STEP, type Offer, type Step } from "../protocol.ts";
import { type Device, Mouse } from "./mouse.ts";

const [BUTTON_PRESS, BUTTON_RELEASE, MOTION] = [4, 5, 6];
const RELATIVE = 1;

/** Undefined while the X server is down, which then holds no buttons. */
async function deviceOf({ session }: Desktop): Promise<Device | undefined> {
  const test = await session?.connection.extension("xtest");
  return (
    test && {
      move: (x, y) => test.FakeInput(MOTION, RELATIVE, 0, 0, x, y),
      setButton: (button, isDown) => test.FakeInput(isDown ? BUTTON_PRESS : BUTTON_RELEASE, button, 0, 0, 0, 0),
    }
  );
}

export const start = ({ desktop }: ServerContext): Desktop => desktop;

const distance = wholeNumber(-LONGEST_STEP, LONGEST_STEP);

export const channel: Channel<Step, Offer, Desktop> = {
  receives: {
    pointerStep: {
      needs: "control",
      fields: { x: distance, y: distance, buttons: wholeNumber(0, 2 ** BUTTON_COUNT - 1) },
      input: "AcceptPointerEvents",
    },
  },
  sends: { pointerOffer: { needs: "control" } },
  open(page, desktop) {
    const mouse = new Mouse();
    page.send({ type: "pointerOffer" });
    return {
      async pointerStep(step) {
        const device = await deviceOf(desktop);
        if (device && !page.ended.aborted) mouse.step(step, device);
      },
      onClose: async () => mouse.holdsButtons && mouse.hold(0, await deviceOf(desktop)),
    };
  },
};
