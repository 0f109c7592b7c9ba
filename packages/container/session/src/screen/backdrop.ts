// An opaque window below all others. picom 12.5 paints the root's background over the whole rectangle around what has
// changed, and then repaints the windows only where they changed. Behind a window with an alpha channel, as all of
// GTK 4's have, that blacks out parts of the screen. With this window in the way, the root's background is never painted.
import type { Connection } from "@baseimage-gui/x-client/connection";
import { MASKS } from "@baseimage-gui/x-client/library";

const [SET, INPUT] = [0, 2];
const [BLACK, GREY] = [0, 0xb0b0b0];
/** The text's start and base line. */
const CAPTION_AT = [16, 24] as const;

export class Backdrop {
  readonly #x: Connection;
  readonly #window: number;
  readonly #pen: number;
  /** From the highest to the lowest. */
  readonly #lowest: number[];
  #caption = "";

  constructor(x: Connection) {
    this.#x = x;
    this.#window = x.client.AllocID();
    this.#pen = x.client.AllocID();
    this.#lowest = [this.#window];
  }

  async show(): Promise<void> {
    const [x, window] = [this.#x, this.#window];
    const attributes = { overrideRedirect: 1, backgroundPixel: BLACK, eventMask: MASKS.Exposure };
    x.client.CreateWindow(window, x.root, 0, 0, 1, 1, 0, 0, 0, 0, attributes);
    x.client.CreateGC(this.#pen, window, { foreground: GREY, background: BLACK });
    x.on("event", ({ name, wid, wid1, atom, width, height, aboveSibling }) => {
      // Openbox, as it starts, puts a window of its own at the bottom, and later stacks all others below that.
      const isPushedUp = name === "ConfigureNotify" && wid === x.root && wid1 !== x.root && aboveSibling === 0;
      if (isPushedUp && !this.#lowest.includes(wid1)) this.lower();
      if (name === "ConfigureNotify" && wid1 === x.root) x.client.MoveResizeWindow(window, 0, 0, width, height);
      if (name === "PropertyNotify" && atom === x.atom("_XROOTPMAP_ID")) this.#takeWallpaper().catch(() => {});
      if (name === "Expose" && wid === window && this.#caption) {
        x.client.ImageText8(window, this.#pen, ...CAPTION_AT, this.#caption);
      }
    });
    // Clicks go through to the root, where the window manager may have bindings.
    (await x.extension("shape")).Rectangles(SET, INPUT, window, 0, 0, []);
    const { width, height } = await x.sizeOf(x.root);
    x.client.MoveResizeWindow(window, 0, 0, width, height);
    this.lower();
    x.client.MapWindow(window);
    await this.#takeWallpaper();
  }

  /** Has a window of ours stay just above the backdrop, below all the application's. */
  carry(window: number): void {
    this.#lowest.unshift(window);
  }

  lower(): void {
    for (const window of this.#lowest) this.#x.client.LowerWindow(window);
  }

  /** A line of ASCII in the corner, for VNC clients, which have no page to tell them why the screen is empty. */
  say(caption: string): void {
    if (caption === this.#caption) return;
    this.#caption = caption;
    this.#repaint();
  }

  #repaint(): void {
    this.#x.client.ClearArea(this.#window, 0, 0, 0, 0, 1);
  }

  /** As hsetroot leaves it. */
  async #takeWallpaper(): Promise<void> {
    const [backgroundPixmap] = await this.#x.numbers(this.#x.root, "_XROOTPMAP_ID");
    if (!backgroundPixmap) return;
    this.#x.client.ChangeWindowAttributes(this.#window, { backgroundPixmap });
    this.#repaint();
  }
}
