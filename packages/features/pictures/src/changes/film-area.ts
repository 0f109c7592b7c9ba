import { areaOf, type Box, overlap } from "@baseimage-gui/protocol";
import type { Found } from "./moves.ts";

/** So many large pictures in a row, with gaps below this, are a film or a game, unless moves explain them. */
const [LEAST_PICTURES, LONGEST_GAP_MS, LEAST_CELLS] = [4, 400, 512];
/** A move that explains less than this is a chance likeness. */
const CHANCE_SHARE = 0.2;
/** A film is searched for a move only in every such picture, since that is mostly in vain. */
const SEARCH_STEP = 6;

/** Follows the part of one page's pictures that is new in every frame. */
export class FilmArea {
  /** Where it was in the last picture that had it. */
  boxes: Box[] = [];
  #pictures = 0;
  #lastAt = -Infinity;

  get isPlaying(): boolean {
    return this.#pictures >= LEAST_PICTURES;
  }

  /** Begins a picture, and returns the boxes in which no move is looked for. */
  begin(now: number): Box[] {
    if (now - this.#lastAt >= LONGEST_GAP_MS) this.#end();
    return this.#pictures % SEARCH_STEP === 0 ? [] : this.boxes;
  }

  note(found: Found | undefined, changedCells: number, now: number): void {
    const isMoved = (box: Box): boolean => !!found && areaOf(overlap(box, found.move)) > areaOf(box) / 2;
    if (found && found.share >= CHANCE_SHARE && this.boxes.every(isMoved)) this.#end();
    else if (changedCells >= LEAST_CELLS) [this.#pictures, this.#lastAt] = [this.#pictures + 1, now];
  }

  #end(): void {
    [this.#pictures, this.boxes] = [0, []];
  }
}
