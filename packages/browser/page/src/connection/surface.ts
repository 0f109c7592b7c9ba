import type { Box } from "@baseimage-gui/protocol";
import type { Display } from "@novnc/novnc";

/** A picture over the remote screen, at a pixel of that. */
export interface Overlay {
  picture: HTMLCanvasElement;
  x: number;
  y: number;
}

/** noVNC's picture of the remote screen. What is drawn into it is scaled, clipped and painted over like the rest. */
export class Surface {
  readonly #display: Display;
  #overlay: Overlay | undefined;

  constructor(display: Display) {
    this.#display = display;
    // noVNC draws into a hidden canvas, and `flip` copies what has changed to the one that shows.
    const flip = display.flip.bind(display);
    display.flip = (...details) => {
      if (display._damageBounds.right <= display._damageBounds.left) return void flip(...details);
      this.#damageOverlay();
      flip(...details);
      const { x, y } = display._viewportLoc;
      if (this.#overlay) display._targetCtx.drawImage(this.#overlay.picture, this.#overlay.x - x, this.#overlay.y - y);
    };
  }

  /** Resolves once noVNC has drawn all that it has read. Undefined if it has. */
  get pendingDrawing(): Promise<void> | undefined {
    return this.#display.pending() ? this.#display.flush() : undefined;
  }

  /** `draw` may change these boxes. */
  draw(boxes: Box[], draw: (context: CanvasRenderingContext2D) => void): void {
    const context = this.#display._drawCtx;
    context.save();
    try {
      draw(context);
    } finally {
      context.restore();
    }
    for (const { x, y, width, height } of boxes) this.#display._damage(x, y, width, height);
    this.#display.flip();
  }

  /** It shows, but is no part of the picture, so nothing that is copied takes it along. */
  setOverlay(overlay: Overlay | undefined): void {
    this.#damageOverlay();
    this.#overlay = overlay;
    this.#damageOverlay();
    this.#display.flip();
  }

  #damageOverlay(): void {
    if (!this.#overlay) return;
    const { x, y, picture } = this.#overlay;
    this.#display._damage(x, y, picture.width, picture.height);
  }
}
