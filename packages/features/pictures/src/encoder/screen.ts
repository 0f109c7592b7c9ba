import { EventEmitter } from "node:events";
import { areaOf, type Box, hull, overlap, type Size } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Extensions } from "@baseimage-gui/x-client/library";
import type { Picture } from "../picture.ts";
import { shareMemory } from "./shared-memory.ts";

const BOUNDING_BOX = 2;
const Z_PIXMAP = 2;
/** The highest byte holds whatever a program has left there. */
const COLOUR_PLANES = 0xffffff;

interface Events {
  /** With the box around all that has been drawn since the last `refresh`, whenever that grows. */
  drawn: [Box];
  /** The pixels in this box may have changed. */
  refreshed: [Box];
}

/** A copy of the screen, into which the X server writes the rows that were drawn to. It has one size for life. */
export class Screen extends EventEmitter<Events> implements Picture {
  readonly width: number;
  readonly height: number;
  readonly pixels: Int32Array;
  /** What the next `refresh` will read. */
  unread: Box | undefined;
  readonly #x: Connection;
  readonly #extensions: Pick<Extensions, "damage" | "shm">;
  readonly #memoryId: number;
  readonly #segment: number;
  readonly #damage: number;
  #work: Promise<unknown> = Promise.resolve();

  private constructor(x: Connection, { width, height }: Size, extensions: Pick<Extensions, "damage" | "shm">) {
    super();
    this.setMaxListeners(0);
    this.#x = x;
    this.#extensions = extensions;
    [this.width, this.height] = [width, height];
    const { id, bytes } = shareMemory(4 * areaOf(this));
    this.#memoryId = id;
    this.pixels = new Int32Array(bytes);
    this.#segment = x.client.AllocID();
    this.#damage = x.client.AllocID();
    this.unread = this.box;
  }

  static async open(x: Connection, size: Size): Promise<Screen> {
    const [{ root_depth: depth, root_visual: visual, depths }] = x.display.screen;
    if (depth !== 24 || depths[depth]?.[visual]?.red_mask !== 0xff0000)
      throw new Error("it needs the X server's usual depth of 24 bits, in the format rgb888");
    const [damage, shm] = await Promise.all([x.extension("damage"), x.extension("shm")]);
    const screen = new Screen(x, size, { damage, shm });
    await x.ask<void>((done) => shm.Attach(screen.#segment, screen.#memoryId, false, done));
    x.on("event", ({ name, area }) => {
      if (name !== "DamageNotify") return;
      screen.unread = hull(screen.unread, { x: area.x, y: area.y, width: area.w, height: area.h });
      screen.emit("drawn", screen.unread);
    });
    damage.Create(screen.#damage, x.root, BOUNDING_BOX);
    return screen;
  }

  get box(): Box {
    return { x: 0, y: 0, width: this.width, height: this.height };
  }

  /** For all that refreshes or reads the pixels, since nothing may read them while the X server writes. */
  inTurn(action: () => unknown): void {
    this.#work = this.#work.then(action);
  }

  /** Brings `pixels` up to date, as far as the X server has told of changes. */
  async refresh(): Promise<void> {
    const drawn = this.unread && overlap(this.unread, this.box);
    this.unread = undefined;
    if (!drawn) return;
    const { damage, shm } = this.#extensions;
    damage.Subtract(this.#damage, 0, 0);
    // Whole rows, because the server packs what it is asked for without gaps.
    const rows = [0, drawn.y, this.width, drawn.height];
    const place = [this.#segment, 4 * drawn.y * this.width];
    await this.#x.ask((done) => shm.GetImage(this.#x.root, ...rows, COLOUR_PLANES, Z_PIXMAP, ...place, done));
    this.emit("refreshed", drawn);
  }

  /** The same, with all that has been drawn by now. */
  async refreshFully(): Promise<void> {
    await this.#x.sync();
    await this.refresh();
  }
}
