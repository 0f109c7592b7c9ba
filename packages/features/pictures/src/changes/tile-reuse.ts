import { rightOf } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import type { Fill, Stored } from "../steps.ts";
import type { Cells } from "./cells.ts";
import type { Mirror } from "./mirror.ts";
import { colourOf, stored, type Tile } from "./tile-grid.ts";
import { TileStore } from "./tile-store.ts";

/** A tile that has shown for less than this is a step of an animation. */
const SEEN_MS = 80;
/** With fewer changed cells, a tile's pixels cost no more than its number. */
const LEAST_CELLS = 4;
/** The page's store holds four screens, in 64 MB at most. */
const [STORED_SCREENS, MOST_SLOTS] = [4, 4096];

/** Sends tiles without their pixels: those of one colour, and those that the page has kept. */
export class TileReuse {
  readonly #screen: Picture;
  readonly #mirror: Mirror;
  readonly #store: TileStore;

  constructor(screen: Picture, mirror: Mirror, slots = Math.min(MOST_SLOTS, STORED_SCREENS * mirror.grid.all.length)) {
    this.#screen = screen;
    this.#mirror = mirror;
    this.#store = new TileStore(slots);
  }

  /** Has the page keep those of the tiles that are about to change. */
  keep(tiles: Tile[], changed: Cells, now: number): Stored[] {
    return tiles.flatMap((tile) => {
      const { box, changedAt } = tile;
      if (now - changedAt < SEEN_MS || changed.countIn(box) === 0 || colourOf(this.#mirror, box) !== undefined)
        return [];
      const slot = this.#store.keep(this.#mirror, box);
      return slot === undefined ? [] : [stored(tile, slot)];
    });
  }

  /** Takes those that it can send out of `changed`. */
  reuse(tiles: Tile[], changed: Cells, now: number): { restores: Stored[]; fills: Fill[] } {
    const [restores, fills]: [Stored[], Fill[]] = [[], []];
    for (const tile of tiles.filter(({ box }) => changed.countIn(box) >= LEAST_CELLS)) {
      const { box } = tile;
      const [colour, last] = [colourOf(this.#screen, box), fills.at(-1)];
      if (colour === undefined) {
        const slot = this.#store.find(this.#screen, box);
        if (slot === undefined) continue;
        restores.push(stored(tile, slot));
        this.#mirror.take(this.#screen, box, now);
      } else if (last?.colour === colour && last.y === box.y && rightOf(last) === box.x) last.width += box.width;
      else fills.push({ ...box, colour });
      changed.remove(box);
    }
    for (const box of fills) this.#mirror.take(this.#screen, box, now);
    return { restores, fills };
  }
}
