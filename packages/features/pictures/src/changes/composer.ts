import { areaOf, type Box, hull, overlap, rightOf, without } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import type { CoarseBox, ExactBox, Move, Steps, Stored } from "../steps.ts";
import { CELL, Cells } from "./cells.ts";
import { layOut } from "./layout.ts";
import { COARSE, Mirror } from "./mirror.ts";
import { MoveFinder } from "./moves.ts";
import { findFilms, findPhotographs } from "./photographs.ts";
import { colourOf, stored, type Tile, TileGrid } from "./tile-grid.ts";
import { TileStore } from "./tile-store.ts";

const MOST_MOVES = 4;
/** A move that explains this share of the changes is scrolling. No other is looked for, and no tile is kept. */
const SCROLLING_SHARE = 0.8;
/** A tile is kept if it has shown for this long, and more changes than a typed letter does. */
const [SEEN_MS, LEAST_CELLS_TO_KEEP] = [80, 128];
/** With fewer changed cells, a tile's pixels cost no more than its number. */
const LEAST_CELLS_TO_RESTORE = 4;
/** The page's store holds four screens, in 64 MB at most. */
const [STORED_SCREENS, MOST_SLOTS] = [4, 4096];
/** What is coarse is sharpened once it has stood still for this long. */
const STILL_MS = 200;

/** So many large pictures in a row, with gaps below this and little that has moved, are a film or a game. */
const [FILM_PICTURES, FILM_GAP_MS, FILM_CELLS] = [4, 400, 512];
/** A move that explains less than this is a chance likeness in a film. */
const FILM_SHARE = 0.2;
/** In a film, only every such picture is searched for a move. */
const FILM_SEARCH_STEP = 6;

/** How many pixels of photographs one picture may have without any loss. */
export interface Allowance {
  /** More go as JPEG. */
  changed: number;
  sharpened: number;
}

const totalArea = (boxes: Box[]): number => boxes.reduce((sum, box) => sum + areaOf(box), 0);

/** Works out, for one page, the steps from what it shows to what the screen does. Times are in milliseconds. */
export class Composer {
  readonly #screen: Picture;
  readonly #whole: Box;
  readonly #mirror: Mirror;
  readonly #finder: MoveFinder;
  readonly #grid: TileGrid;
  readonly #store: TileStore;
  readonly #cells: Cells;
  readonly #scratch: Cells;
  /** Outside of it, the screen has not changed since the last picture. */
  #drawn: Box | undefined;
  #withheld: Box[] = [];
  #isWithheldNew = false;
  #film = { pictures: 0, lastAt: -Infinity };

  /** The page shows what `screen` does now. That is read again for each picture. */
  constructor(screen: Picture, slots?: number) {
    this.#screen = screen;
    this.#whole = { x: 0, y: 0, width: screen.width, height: screen.height };
    this.#mirror = new Mirror(screen);
    this.#finder = new MoveFinder(screen, this.#mirror);
    this.#grid = new TileGrid(screen);
    this.#store = new TileStore(slots ?? Math.min(MOST_SLOTS, STORED_SCREENS * this.#grid.all.length));
    [this.#cells, this.#scratch] = [new Cells(screen), new Cells(screen)];
  }

  get drawn(): Box | undefined {
    return this.#drawn;
  }

  /** When the next picture has something to do, even if nothing more is drawn. */
  get dueAt(): number {
    if (this.#isWithheldNew || (this.#drawn && this.concerns(this.#drawn))) return 0;
    return this.#grid.all.reduce(
      (soonest, { coarseAt = Infinity }) => Math.min(soonest, coarseAt + STILL_MS),
      Infinity,
    );
  }

  /** Around all that the page may not have exactly. */
  get stale(): Box | undefined {
    const coarse = this.#grid.all.filter(({ coarseAt }) => coarseAt !== undefined).map(({ box }) => box);
    return [...coarse, ...this.#withheld].reduce<Box | undefined>(hull, this.#drawn);
  }

  concerns(box: Box): boolean {
    return without([box], this.#withheld).length > 0;
  }

  noteDrawn(box: Box): void {
    this.#drawn = hull(this.#drawn, box);
  }

  /** The page shows something else there. */
  noteUnknown(boxes: Box[]): void {
    for (const box of this.#onScreen(boxes)) {
      this.#mirror.forget(box);
      this.noteDrawn(box);
    }
  }

  /** The page has JPEG's likeness of the screen there. */
  noteCoarse(boxes: Box[], now: number): void {
    for (const box of this.#onScreen(boxes)) this.#takeCoarse(this.#mirror, box, now);
  }

  /** Leaves these parts to the film, and takes back any others. */
  withhold(parts: Box[]): void {
    this.noteUnknown([...this.#withheld, ...parts]);
    [this.#withheld, this.#isWithheldNew] = [this.#onScreen(parts), true];
  }

  /** Undefined if there is nothing to do. */
  compose(allowance: Allowance, now: number): Steps | undefined {
    const steps: Steps = { keeps: [], moves: [], restores: [], fills: [], coarse: [], exact: [] };
    const drawn = this.#drawn && without([this.#drawn], this.#withheld).reduce<Box | undefined>(hull, undefined);
    if (drawn) this.#composeChanges(steps, drawn, allowance, now);
    steps.exact.push(...this.#sharpen(allowance.sharpened, now));
    if (this.#isWithheldNew) steps.withheld = this.#withheld;
    [this.#drawn, this.#isWithheldNew] = [undefined, false];
    return steps.withheld || Object.values(steps).some(({ length }) => length > 0) ? steps : undefined;
  }

  #composeChanges(steps: Steps, drawn: Box, allowance: Allowance, now: number): void {
    const tiles = this.#grid.touchedBy(drawn).filter(({ box }) => !this.#withheld.some((part) => overlap(part, box)));
    const pictures = now - this.#film.lastAt < FILM_GAP_MS ? this.#film.pictures : 0;
    const wasFilm = pictures >= FILM_PICTURES;
    let found = wasFilm && pictures % FILM_SEARCH_STEP !== 0 ? undefined : this.#finder.find(drawn, this.#withheld);
    const share = found?.share ?? 0;
    const changed = share >= SCROLLING_SHARE ? 0 : this.#compare([drawn], ~COARSE);
    if (share >= FILM_SHARE) this.#film.pictures = 0;
    else if (changed >= FILM_CELLS) this.#film = { pictures: pictures + 1, lastAt: now };
    const isFilm = wasFilm && share < FILM_SHARE;

    if (changed >= LEAST_CELLS_TO_KEEP) steps.keeps = this.#keep(tiles, now);
    while (found && !isFilm) {
      steps.moves.push(found.move);
      this.#move(found.move, now);
      const isLast = found.share >= SCROLLING_SHARE || steps.moves.length === MOST_MOVES;
      found = isLast ? undefined : this.#finder.find(drawn, this.#withheld);
    }
    if (steps.moves.length > 0) this.#compare([drawn], ~COARSE);
    for (const tile of tiles) this.#reuse(steps, tile, now);
    for (const box of steps.fills) this.#take(box, now);
    this.#addPixels(steps, drawn, isFilm, allowance, now);
  }

  /** For all that is left in `cells`. */
  #addPixels(steps: Steps, drawn: Box, isFilm: boolean, allowance: Allowance, now: number): void {
    const [screen, cells] = [this.#screen, this.#cells];
    const films = without(isFilm ? findFilms(screen, cells, drawn) : [], this.#withheld);
    const withParts = (box: Box): CoarseBox => {
      const parts = cells.partsOf(box);
      cells.remove(box);
      return { ...box, parts };
    };
    const shaded = films.map(withParts);
    shaded.push(
      ...without(findPhotographs(screen, cells, drawn, this.#scratch), [...this.#withheld, ...films]).map(withParts),
    );
    const parts = shaded.flatMap((box) => box.parts);
    const rest = without(cells.cover(drawn), [...this.#withheld, ...shaded]);
    const isCoarse = totalArea(parts) > allowance.changed;
    for (const box of isCoarse ? parts : []) this.#takeCoarse(screen, box, now);
    for (const box of isCoarse ? rest : [...rest, ...parts]) this.#take(box, now);
    steps.coarse = isCoarse ? shaded : [];
    steps.exact = [...this.#layOut(rest, false), ...this.#layOut(isCoarse ? [] : parts, true)];
  }

  /** Makes `cells` those that differ in these boxes, and counts them. */
  #compare(boxes: Box[], mask: number): number {
    this.#cells.flags.fill(0);
    const add = (box: Box): number => this.#cells.addDifferences(this.#screen, this.#mirror, box, mask);
    return without(boxes, this.#withheld).reduce((count, box) => count + add(box), 0);
  }

  #keep(tiles: Tile[], now: number): Stored[] {
    return tiles.flatMap((tile) => {
      if (now - tile.changedAt < SEEN_MS || this.#cells.countIn(tile.box) === 0) return [];
      const slot =
        colourOf(this.#mirror, tile.box) === undefined ? this.#store.keep(this.#mirror, tile.box) : undefined;
      return slot === undefined ? [] : [stored(tile, slot)];
    });
  }

  #move(move: Move, now: number): void {
    const source = { ...move, x: move.x + move.dx, y: move.y + move.dy };
    const hasCoarse = this.#grid.touchedBy(source).some(({ coarseAt }) => coarseAt !== undefined);
    this.#mirror.move(move);
    for (const tile of this.#grid.touchedBy(move)) {
      tile.changedAt = now;
      if (hasCoarse) tile.coarseAt = now;
    }
  }

  /** Sends a tile without its pixels if it has one colour, or if the page has kept it. */
  #reuse({ fills, restores }: Steps, tile: Tile, now: number): void {
    const { box } = tile;
    if (this.#cells.countIn(box) < LEAST_CELLS_TO_RESTORE) return;
    const colour = colourOf(this.#screen, box);
    const last = fills.at(-1);
    if (colour === undefined) {
      const slot = this.#store.find(this.#screen, box);
      if (slot === undefined) return;
      restores.push(stored(tile, slot));
      this.#take(box, now);
    } else if (last?.colour === colour && last.y === box.y && rightOf(last) === box.x) last.width += box.width;
    else fills.push({ ...box, colour });
    this.#cells.remove(box);
  }

  #take(box: Box, now: number): void {
    this.#mirror.take(this.#screen, box);
    for (const tile of this.#grid.touchedBy(box)) tile.changedAt = now;
  }

  #takeCoarse(from: Picture, box: Box, now: number): void {
    this.#mirror.takeCoarse(from, box);
    for (const tile of this.#grid.touchedBy(box)) tile.changedAt = tile.coarseAt = now;
  }

  #sharpen(mostPixels: number, now: number): ExactBox[] {
    const due = this.#grid.all.filter(({ coarseAt = Infinity }) => now >= coarseAt + STILL_MS);
    if (due.length === 0) return [];
    this.#cells.flags.fill(0);
    let pixels = 0;
    for (const tile of due) {
      if (pixels >= mostPixels) break;
      tile.coarseAt = undefined;
      for (const box of without([tile.box], this.#withheld))
        pixels += CELL * this.#cells.addDifferences(this.#screen, this.#mirror, box, ~0);
    }
    const boxes = without(this.#cells.cover(this.#whole), this.#withheld);
    for (const box of boxes) this.#mirror.take(this.#screen, box);
    return this.#layOut(boxes, true);
  }

  #layOut(boxes: Box[], isPhotograph: boolean): ExactBox[] {
    return boxes.map((box) => layOut(this.#screen, box, isPhotograph));
  }

  #onScreen(boxes: Box[]): Box[] {
    return boxes.flatMap((box) => overlap(box, this.#whole) ?? []);
  }
}
