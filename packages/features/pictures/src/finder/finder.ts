import { areaOf, type Box, bottomOf, contains, hull, isSameBox, overlap, without } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { findEdges } from "./edges.ts";
import { hasScrolled } from "./scrolling.ts";
import { TILE, Tiles } from "./tiles.ts";

export interface Film {
  box: Box;
  /** What no other window covers of the box. */
  parts: Box[];
}

export interface Window {
  id: number;
  box: Box;
}

export const SURVEY_MS = 110;
/** A film begins where this many shaded tiles have changed in each of three surveys. */
const LEAST_TILES = 24;
const LEAST_SIDE = 4 * TILE;
/** It goes on while a few of them change, and ends after this many surveys in which they have not. */
const [LEAST_TILES_TO_GO_ON, STILL_SURVEYS] = [4, 3];
/** Each new box costs a key frame. */
const SURVEYS_A_BOX = 4;
/** So many tiles of text beside what moves, for as many surveys as a box lasts, make the box smaller. */
const TEXT_TILES = 8;
const MOST_PARTS = 32;

const [UNCHANGED, FLAT, SHADED, TEXT] = [0, 1, 2, 3];
const CHANGES = { flat: FLAT, shaded: SHADED, text: TEXT };
const THRICE = 0b111;

interface Found {
  window: Window;
  box: Box;
}

interface Playing extends Found {
  surveys: number;
  stillFor: number;
  /** The boxes that were found since text has been seen beside them. */
  smaller: Box[];
}

/** Tells a film from typing, menus and scrolling, by comparing the screen with what it was at the last survey. */
export class Finder {
  readonly #picture: Picture;
  readonly #before: Int32Array;
  readonly #tiles: Tiles;
  /** For each tile: how it has just changed, a bit for each recent change that was shaded, and its window's id. */
  readonly #changes: Uint8Array;
  readonly #history: Uint8Array;
  readonly #owners: Uint32Array;
  #windows: Window[] = [];
  #playing: Playing | undefined;

  constructor(picture: Picture) {
    this.#picture = picture;
    this.#before = new Int32Array(picture.pixels.length);
    this.#tiles = new Tiles(picture);
    this.#changes = new Uint8Array(this.#tiles.count);
    this.#history = new Uint8Array(this.#tiles.count);
    this.#owners = new Uint32Array(this.#tiles.count);
  }

  /** Takes the windows that show, the highest first. A film ends if its own has moved or gone. */
  restack(windows: Window[]): Film | undefined {
    this.#windows = windows;
    this.#owners.fill(0);
    for (const { id, box } of windows.toReversed()) for (const tile of this.#tiles.within(box)) this.#owners[tile] = id;
    const own = this.#playing?.window;
    if (own && !windows.some(({ id, box }) => id === own.id && isSameBox(box, own.box))) this.#forget();
    return this.#film();
  }

  /** Call it every SURVEY_MS, with the box outside which nothing has changed since. */
  survey(drawn: Box | undefined): Film | undefined {
    this.#compare(drawn);
    const playing = this.#playing;
    if (playing) {
      playing.surveys++;
      const verdict = this.#judge(playing, LEAST_TILES_TO_GO_ON);
      playing.stillFor = verdict === "film" ? 0 : playing.stillFor + 1;
      if (verdict === "scrolling" || playing.stillFor >= STILL_SURVEYS) this.#forget();
    }
    const found = drawn && this.#find();
    if (found) this.#follow(found);
    if (drawn) {
      const { pixels, width } = this.#picture;
      this.#before.set(pixels.subarray(drawn.y * width, bottomOf(drawn) * width), drawn.y * width);
    }
    return this.#film();
  }

  #forget(): void {
    this.#playing = undefined;
    this.#history.fill(0);
  }

  #film(): Film | undefined {
    if (!this.#playing) return undefined;
    const { box, window } = this.#playing;
    const above = this.#windows.slice(
      0,
      this.#windows.findIndex(({ id }) => id === window.id),
    );
    const parts = without(
      [box],
      above.map((other) => other.box),
    );
    return parts.length > 0 && parts.length <= MOST_PARTS ? { box, parts } : undefined;
  }

  #compare(drawn: Box | undefined): void {
    this.#changes.fill(UNCHANGED);
    for (const tile of drawn ? this.#tiles.within(drawn) : []) {
      if (this.#tiles.differs(tile, this.#before)) this.#changes[tile] = CHANGES[this.#tiles.textureOf(tile)];
    }
    for (let tile = 0; tile < this.#tiles.count; tile++) {
      this.#history[tile] = (((this.#history[tile] as number) << 1) | Number(this.#changes[tile] === SHADED)) & THRICE;
    }
  }

  #tilesOf({ window, box }: Found): number[] {
    return this.#tiles.within(box).filter((tile) => this.#owners[tile] === window.id);
  }

  #judge(found: Found, leastTiles: number): "film" | "scrolling" | "other" {
    const tiles = this.#tilesOf(found);
    const shaded = tiles.filter((tile) => this.#changes[tile] === SHADED);
    const text = tiles.filter((tile) => this.#changes[tile] === TEXT);
    const starts = [...shaded, ...text].map((tile) => this.#tiles.startOf(tile));
    if (hasScrolled(this.#picture, this.#before, found.box, starts)) return "scrolling";
    return shaded.length >= Math.max(leastTiles, 1.5 * text.length) ? "film" : "other";
  }

  #find(): Found | undefined {
    // Twice or more in the last three surveys.
    const isMoving = (history = 0): boolean => (history & (history - 1)) !== 0;
    const group = this.#tiles.largestGroup(this.#owners.map((id, tile) => (isMoving(this.#history[tile]) ? id : 0)));
    if (group.filter((tile) => this.#history[tile] === THRICE).length < LEAST_TILES) return undefined;
    const window = this.#windows.find(({ id }) => id === this.#owners[group[0] as number]);
    const limit =
      window && overlap(window.box, { x: 0, y: 0, width: this.#picture.width, height: this.#picture.height });
    const rough = limit && overlap(limit, this.#withIslands(window, this.#tiles.boxAround(group)));
    if (!rough || Math.min(rough.width, rough.height) < LEAST_SIDE) return undefined;
    const box = findEdges(this.#picture, this.#before, rough, limit);
    return this.#judge({ window, box }, LEAST_TILES) === "film" ? { window, box } : undefined;
  }

  /** In a cartoon or a video call, things move far apart. They count as one film unless there is text between. */
  #withIslands(window: Window, box: Box): Box {
    const islands = without([window.box], [box])
      .flatMap((part) => this.#tilesOf({ window, box: part }))
      .filter((tile) => this.#history[tile] === THRICE);
    if (islands.length < LEAST_TILES) return box;
    const both = hull(box, this.#tiles.boxAround(islands));
    return this.#hasTextBeside(window, both, box) ? box : both;
  }

  #hasTextBeside(window: Window, outer: Box, inner: Box): boolean {
    const beside = without([outer], [inner]).flatMap((box) => this.#tilesOf({ window, box }));
    return beside.filter((tile) => this.#tiles.textureOf(tile) === "text").length >= TEXT_TILES;
  }

  #follow({ window, box }: Found): void {
    const play = (chosen: Box): void => {
      this.#playing = { window, box: chosen, surveys: 0, stillFor: 0, smaller: [] };
    };
    const playing = this.#playing;
    if (!playing) play(box);
    else if (playing.window.id !== window.id || !overlap(playing.box, box)) {
      if (areaOf(box) > 2 * areaOf(playing.box)) play(box);
    } else if (!contains(playing.box, box)) {
      const both = hull(playing.box, box);
      if (playing.surveys >= SURVEYS_A_BOX) play(this.#hasTextBeside(window, both, box) ? box : both);
    } else {
      playing.smaller = this.#hasTextBeside(window, playing.box, box) ? [...playing.smaller, box] : [];
      if (playing.smaller.length >= SURVEYS_A_BOX) play(playing.smaller.reduce(hull));
    }
  }
}
