import { areaOf, type Box, hull, overlap } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Extensions } from "@baseimage-gui/x-client/library";
import type { Picture } from "../finder/picture.ts";
import { shareMemory } from "./shared-memory.ts";

const BOUNDING_BOX = 2;
const Z_PIXMAP = 2;
const ALL_PLANES = 0xffffffff;

/** A copy of the screen, into which the X server writes the rows that were drawn to. It has one size for life. */
export class Screen implements Picture {
  readonly width: number;
  readonly height: number;
  readonly pixels: Int32Array;
  readonly #x: Connection;
  readonly #extensions: Pick<Extensions, "damage" | "shm">;
  readonly #memoryId: number;
  readonly #segment: number;
  readonly #damage: number;
  #drawn: Box | undefined;

  private constructor(x: Connection, extensions: Pick<Extensions, "damage" | "shm">) {
    this.#x = x;
    this.#extensions = extensions;
    this.width = x.display.screen[0].pixel_width;
    this.height = x.display.screen[0].pixel_height;
    const { id, bytes } = shareMemory(4 * areaOf(this));
    this.#memoryId = id;
    this.pixels = new Int32Array(bytes);
    this.#segment = x.client.AllocID();
    this.#damage = x.client.AllocID();
    this.#drawn = this.box;
  }

  /** `onDrawn` gets the box around all that has been drawn since the last `refresh`, whenever that grows. */
  static async open(x: Connection, onDrawn: (box: Box) => void): Promise<Screen> {
    const [damage, shm] = await Promise.all([x.extension("damage"), x.extension("shm")]);
    const screen = new Screen(x, { damage, shm });
    await x.ask<void>((done) => shm.Attach(screen.#segment, screen.#memoryId, false, done));
    x.on("event", ({ name, area }) => {
      if (name !== "DamageNotify") return;
      screen.#drawn = hull(screen.#drawn, { x: area.x, y: area.y, width: area.w, height: area.h });
      onDrawn(screen.#drawn);
    });
    damage.Create(screen.#damage, x.root, BOUNDING_BOX);
    return screen;
  }

  get box(): Box {
    return { x: 0, y: 0, width: this.width, height: this.height };
  }

  /** Brings `pixels` up to date, and resolves with the box in which they may have changed. */
  async refresh(): Promise<Box | undefined> {
    const drawn = this.#drawn && overlap(this.#drawn, this.box);
    this.#drawn = undefined;
    if (!drawn) return undefined;
    const { damage, shm } = this.#extensions;
    damage.Subtract(this.#damage, 0, 0);
    // Whole rows, because the server packs what it is asked for without gaps.
    const rows = [0, drawn.y, this.width, drawn.height];
    const place = [this.#segment, 4 * drawn.y * this.width];
    await this.#x.ask((done) => shm.GetImage(this.#x.root, ...rows, ALL_PLANES, Z_PIXMAP, ...place, done));
    return drawn;
  }
}
