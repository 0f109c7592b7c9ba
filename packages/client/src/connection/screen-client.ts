import RFB from "@novnc/novnc";
import { companion } from "./state.ts";

// noVNC fetches all that is copied or even selected, and has no setting against it. Beside the companion that is a
// waste, and Xvnc abandons a large transfer halfway, after which its owner may serve no one else.
const { extendedClipboardRequest } = RFB.messages;
RFB.messages.extendedClipboardRequest = (...details) => companion.peek() || extendedClipboardRequest(...details);

/**
 * noVNC, with a screen that can have more pixels than its place on the page. Its documented interface has no way to
 * ask for that, so this overrides the two methods that measure. The tests of DISPLAY_SCALE would notice a change in them.
 */
export class ScreenClient extends RFB {
  /** The remote screen's pixels for each CSS pixel. */
  density = 1;
  #isAskingForSize = false;

  protected override _requestRemoteResize(): void {
    this.#isAskingForSize = true;
    super._requestRemoteResize();
    this.#isAskingForSize = false;
  }

  /** In whole remote pixels, because a picture that is scaled by 1.001 is blurred. */
  protected override _screenSize(): { w: number; h: number } {
    const { w, h } = super._screenSize();
    const measure = (length: number): number =>
      Math.floor(length * this.density + 0.05) / (this.#isAskingForSize ? 1 : this.density);
    return { w: measure(w), h: measure(h) };
  }

  /** Calls back with the `detail` of one of noVNC's events. */
  on<Detail>(name: string, listener: (detail: Detail) => void): void {
    this.addEventListener(name, (event) => listener((event as CustomEvent<Detail>).detail));
  }
}
