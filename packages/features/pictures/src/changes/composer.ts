import { areaOf, type Box, hull, overlap, without } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import type { CoarseBox, ExactBox, Steps } from "../steps.ts";
import { CELL, Cells } from "./cells.ts";
import { FilmArea } from "./film-area.ts";
import { layOut } from "./layout.ts";
import { COARSE, Mirror } from "./mirror.ts";
import { MoveFinder } from "./moves.ts";
import { findFilms, findPhotographs } from "./photographs.ts";
import { TileReuse } from "./tile-reuse.ts";

const MOST_MOVES = 4;
/** A move that explains this share of the changes is scrolling. No other is looked for, and no tile is kept. */
const SCROLLING_SHARE = 0.8;
/** Tiles are kept only if more changes than a typed letter does. */
const LEAST_CELLS_TO_KEEP = 128;
/** What is coarse is sharpened once it has stood still for this long. */
const STILL_MS = 200;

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
  readonly #tiles: TileReuse;
  readonly #film = new FilmArea();
  readonly #cells: Cells;
  readonly #scratch: Cells;
  /** Outside of it, the screen has not changed since the last picture. */
  #drawn: Box | undefined;
  #withheld: Box[] = [];
  #isWithheldNew = false;

  /** The page shows what `screen` does now. That is read again for each picture. */
  constructor(screen: Picture, slots?: number) {
    this.#screen = screen;
    this.#whole = { x: 0, y: 0, width: screen.width, height: screen.height };
    this.#mirror = new Mirror(screen);
    this.#finder = new MoveFinder(screen, this.#mirror);
    this.#tiles = new TileReuse(screen, this.#mirror, slots);
    [this.#cells, this.#scratch] = [new Cells(screen), new Cells(screen)];
  }

  get drawn(): Box | undefined {
    return this.#drawn;
  }

  /** When the next picture has something to do, even if nothing more is drawn. */
  get dueAt(): number {
    if (this.#isWithheldNew || (this.#drawn && this.concerns(this.#drawn))) return 0;
    return this.#mirror.grid.all.reduce(
      (soonest, { coarseAt = Infinity }) => Math.min(soonest, coarseAt + STILL_MS),
      Infinity,
    );
  }

  /** Around all that the page may not have exactly. */
  get stale(): Box | undefined {
    const coarse = this.#mirror.grid.all.filter(({ coarseAt }) => coarseAt !== undefined).map(({ box }) => box);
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
    for (const box of this.#onScreen(boxes)) this.#mirror.takeCoarse(this.#mirror, box, now);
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
    const tiles = this.#mirror.grid
      .touchedBy(drawn)
      .filter(({ box }) => !this.#withheld.some((part) => overlap(part, box)));
    const films = this.#film.begin(now);
    const holes = [...this.#withheld, ...films];
    let found = this.#finder.find(drawn, holes);
    const isScrolling = (found?.share ?? 0) >= SCROLLING_SHARE;
    const changed = isScrolling && films.length === 0 ? 0 : this.#compare(drawn);
    this.#film.note(found, changed, now);
    if (!isScrolling && changed >= LEAST_CELLS_TO_KEEP) steps.keeps = this.#tiles.keep(tiles, this.#cells, now);
    while (found) {
      steps.moves.push(found.move);
      this.#mirror.move(found.move, now);
      const isLast = found.share >= SCROLLING_SHARE || steps.moves.length === MOST_MOVES;
      found = isLast ? undefined : this.#finder.find(drawn, holes);
    }
    if (steps.moves.length > 0) this.#compare(drawn);
    Object.assign(steps, this.#tiles.reuse(tiles, this.#cells, now));
    this.#addPixels(steps, drawn, allowance, now);
  }

  /** For all that is left in `cells`. */
  #addPixels(steps: Steps, drawn: Box, allowance: Allowance, now: number): void {
    const [screen, cells] = [this.#screen, this.#cells];
    const films = without(this.#film.isPlaying ? findFilms(screen, cells, drawn) : [], this.#withheld);
    if (films.length > 0) this.#film.boxes = films;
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
    for (const box of isCoarse ? parts : []) this.#mirror.takeCoarse(screen, box, now);
    for (const box of isCoarse ? rest : [...rest, ...parts]) this.#mirror.take(screen, box, now);
    steps.coarse = isCoarse ? shaded : [];
    steps.exact = [...this.#layOut(rest, false), ...this.#layOut(isCoarse ? [] : parts, true)];
  }

  /** Makes `cells` those that have changed in the box, and counts them. */
  #compare(drawn: Box): number {
    this.#cells.flags.fill(0);
    const add = (box: Box): number => this.#cells.addDifferences(this.#screen, this.#mirror, box, ~COARSE);
    return without([drawn], this.#withheld).reduce((count, box) => count + add(box), 0);
  }

  #sharpen(mostPixels: number, now: number): ExactBox[] {
    const due = this.#mirror.grid.all.filter(({ coarseAt = Infinity }) => now >= coarseAt + STILL_MS);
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
    for (const box of boxes) this.#mirror.take(this.#screen, box, now);
    return this.#layOut(boxes, true);
  }

  #layOut(boxes: Box[], isPhotograph: boolean): ExactBox[] {
    return boxes.map((box) => layOut(this.#screen, box, isPhotograph));
  }

  #onScreen(boxes: Box[]): Box[] {
    return boxes.flatMap((box) => overlap(box, this.#whole) ?? []);
  }
}
