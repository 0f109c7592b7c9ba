import RFB from "@novnc/novnc";
import { signal } from "@preact/signals";
import { isLinux } from "../device.ts";
import { NOTCH_PIXELS, WheelAxis } from "../input/wheel.ts";
import { webData } from "../web-data.ts";
import { channel } from "./current-channel.ts";
import { InputClient } from "./input-client.ts";

// noVNC fetches all that is copied or even selected, and has no setting against it. Beside the channel that is a
// waste, and Xvnc abandons a large transfer halfway, after which its owner may serve no one else.
const { extendedClipboardRequest } = RFB.messages;
RFB.messages.extendedClipboardRequest = (...details) => channel.peek() || extendedClipboardRequest(...details);

/**
 * noVNC, with a screen that can have more pixels than its place on the page, and a wheel that loses no steps. Its
 * documented interface has no way to ask for those, so this overrides methods. The page's tests would notice a change.
 */
export class ScreenClient extends InputClient {
  /** The remote screen's pixels for each CSS pixel. */
  density = 1;
  /** In a window with fewer pixels than this, the screen is asked to be larger, and is scaled down. */
  #least = { w: 0, h: 0 };
  /** Whether the screen has, or is about to get, the size that this page last asked for. */
  readonly hasSize = signal(false);
  /** Whether this page has the size or has been offered it, so that asking takes it from no other viewer. */
  readonly isSizeFree = signal(false);
  /** The X server lets no viewer change the size. */
  readonly isSizeFixed = signal(false);
  /** Is told the scale at which the picture would fit into its place, and may return a greater one. */
  magnify: ((fit: number) => number) | undefined;
  /** The density at which this page last asked for a size. */
  readonly askedDensity = signal(1);
  #askedFor: { w: number; h: number } | undefined;
  #isAskingForSize = false;
  /** The size of the screen's place on the page, with any scroll bars, when it last changed. */
  #place: { w: number; h: number } | undefined;
  /** The server is ours, which keeps what comes early. */
  isPipelined = false;
  #hasSentInit = false;
  readonly #wheel = { across: new WheelAxis(), down: new WheelAxis() };

  setLeastSize(w: number, h: number): void {
    this.#least = { w, h };
    // The size stays with the viewer who has it.
    if (this.hasSize.peek()) this.askForSize();
  }

  askForSize(): void {
    this.isSizeFree.value = true;
    this._requestRemoteResize();
  }

  /** ClientInit goes right behind the password, and not after the verdict, which saves the round trip that it costs. */
  protected override _initMsg(): boolean {
    if (this._rfbInitState === "ClientInitialisation" && this.#hasSentInit) {
      this._rfbInitState = "ServerInitialisation";
      return true;
    }
    const wasAuthenticating = this._rfbInitState === "Authentication";
    const mayGoOn = super._initMsg();
    if (wasAuthenticating && this._rfbInitState === "SecurityResult" && this.isPipelined) {
      this.#hasSentInit = true;
      this._sock.sQpushBytes(Uint8Array.of(Number(this._shared)));
      this._sock.flush();
    }
    return mayGoOn;
  }

  /** noVNC notes the expected size a frame late, and so takes a window's next change for one that it has made itself. */
  protected override _clientHasExpectedSize(): boolean {
    const now = super._screenSize();
    const before = this.#place ?? now;
    this.#place = now;
    return before.w === now.w && before.h === now.h && super._clientHasExpectedSize();
  }

  protected override _requestRemoteResize(): void {
    this.#isAskingForSize = true;
    super._requestRemoteResize();
    const size = this.resizeSession && !this.viewOnly ? this._screenSize() : undefined;
    this.#isAskingForSize = false;
    if (!size) return;
    this.#askedFor = size;
    this.askedDensity.value = Math.min(this.density, this.#greatestDensity());
    this.hasSize.value = true;
  }

  protected override _resize(width: number, height: number): void {
    super._resize(width, height);
    this.hasSize.value = width === this.#askedFor?.w && height === this.#askedFor.h;
    // By then noVNC has asked again, if this was the answer to an older request.
    queueMicrotask(() => {
      this.isSizeFree.value = this.hasSize.peek();
    });
  }

  /** The rectangle's x says who has asked, and its y what has come of it. */
  protected override _handleExtendedDesktopSize(): boolean {
    const [THIS_CLIENT, PROHIBITED] = [1, 1];
    if (this._FBU.x === THIS_CLIENT && this._FBU.y === PROHIBITED) this.isSizeFixed.value = true;
    return super._handleExtendedDesktopSize();
  }

  protected override _updateScale(): void {
    const { w, h } = this._screenSize();
    const fit = Math.min(w / this.canvas.width, h / this.canvas.height);
    const scale = this.scaleViewport ? (this.magnify?.(fit) ?? fit) : fit;
    if (scale > fit) this._display.scale = scale;
    else super._updateScale();
  }

  /** noVNC makes at most one notch of an event, so it is given one for each. */
  protected override _handleWheel(event: WheelEvent & { wheelDeltaX?: number; wheelDeltaY?: number }): void {
    if (this.viewOnly) return;
    event.preventDefault();
    event.stopPropagation();
    // Firefox counts a mouse's notches in lines only if the mode is read first. Its pixels depend on the font.
    const { deltaMode, deltaX, deltaY, clientX, clientY, buttons } = event;
    // On Linux, a notch that comes in pixels has its 120 already.
    const countsNotches = event.isTrusted && !(isLinux && deltaMode === event.DOM_DELTA_PIXEL);
    const [wheelDeltaX, wheelDeltaY] = countsNotches ? [event.wheelDeltaX, event.wheelDeltaY] : [];
    const across = this.#wheel.across.notchesOf({
      deltaMode,
      delta: deltaX,
      wheelDelta: wheelDeltaX,
      page: innerWidth,
    });
    const down = this.#wheel.down.notchesOf({ deltaMode, delta: deltaY, wheelDelta: wheelDeltaY, page: innerHeight });
    const notch = { deltaMode: 0, clientX, clientY, buttons, preventDefault() {}, stopPropagation() {} };
    for (let done = 0; done < Math.max(Math.abs(across), Math.abs(down)); done++) {
      const step = (notches: number): number => (done < Math.abs(notches) ? Math.sign(notches) * NOTCH_PIXELS : 0);
      super._handleWheel({ ...notch, deltaX: step(across), deltaY: step(down) });
    }
  }

  /** The server refuses a larger screen. The picture is then enlarged to fill the window. */
  #greatestDensity(): number {
    const { w, h } = super._screenSize();
    return Math.sqrt((webData().mostPixels ?? Infinity) / ((w + 1) * (h + 1)));
  }

  /** In whole remote pixels, because a picture that is scaled by 1.001 is blurred. */
  protected override _screenSize(): { w: number; h: number } {
    const { w, h } = super._screenSize();
    const isAsking = this.#isAskingForSize;
    const wanted = isAsking && w * h > 0 ? Math.max(this.density, this.#least.w / w, this.#least.h / h) : this.density;
    const density = Math.min(wanted, this.#greatestDensity());
    const measure = (length: number): number => Math.floor(length * density + 0.05) / (isAsking ? 1 : density);
    return { w: measure(w), h: measure(h) };
  }

  /** Calls back with the `detail` of one of noVNC's events. */
  on<Detail>(name: string, listener: (detail: Detail) => void): void {
    this.addEventListener(name, (event) => listener((event as CustomEvent<Detail>).detail));
  }
}
