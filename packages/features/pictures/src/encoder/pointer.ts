import { setTimeout as delay } from "node:timers/promises";
import type { Box } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { CursorImage, Fixes } from "@baseimage-gui/x-client/library";
import type { PointerReport } from "./messages.ts";

/** X tells only a window's owner that the pointer moves. So it is asked for: often, and less often after a rest. */
const [MOVING_MS, RESTING_MS, REST_AFTER_MS] = [25, 300, 2000];

interface Seen {
  serial?: number;
  box?: Box;
  movedAt: number;
}

function toPlainColours(image: Buffer): Uint8Array {
  const pixels = new Uint8ClampedArray(image.length);
  for (let at = 0; at < image.length; at += 4) {
    const [blue = 0, green = 0, red = 0, alpha = 0] = image.subarray(at, at + 4);
    pixels.set([(255 * red) / alpha, (255 * green) / alpha, (255 * blue) / alpha, alpha], at);
  }
  return new Uint8Array(pixels.buffer);
}

/** For pages that show someone else's pointer. */
export class PointerFollower {
  readonly #x: Connection;
  readonly #fixes: Fixes;
  readonly #report: (report: PointerReport) => void;
  #following: Seen | undefined;

  constructor(x: Connection, fixes: Fixes, report: (report: PointerReport) => void) {
    this.#x = x;
    this.#fixes = fixes;
    this.#report = report;
  }

  async find(): Promise<CursorImage & { box: Box }> {
    const found = await this.#x.ask<CursorImage>((done) => this.#fixes.GetCursorImage(done));
    const { x, y, xhot, yhot, width, height } = found;
    return { ...found, box: { x: x - xhot, y: y - yhot, width, height } };
  }

  /** While it is on, each new shape and place is reported. */
  async setOn(isOn: boolean): Promise<void> {
    const last: Seen | undefined = isOn ? { movedAt: 0 } : undefined;
    this.#following = last;
    while (last && last === this.#following) {
      const { box, cursorSerial, cursorImage } = await this.find();
      const { x, y, width, height } = box;
      if (cursorSerial !== last.serial)
        this.#report({ type: "shape", width, height, pixels: toPlainColours(cursorImage) });
      if (x !== last.box?.x || y !== last.box.y) {
        this.#report({ type: "pointer", at: { x, y } });
        last.movedAt = performance.now();
      }
      [last.serial, last.box] = [cursorSerial, box];
      await delay(performance.now() - last.movedAt < REST_AFTER_MS ? MOVING_MS : RESTING_MS);
    }
  }
}
