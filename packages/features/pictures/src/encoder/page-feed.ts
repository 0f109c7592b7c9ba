import { zstdCompressSync } from "node:zlib";
import { areaOf, type Box } from "@baseimage-gui/protocol";
import { Composer } from "../changes/composer.ts";
import { mostBytesFor, TILE, writeSteps } from "../steps.ts";
import { encodeJpeg } from "./jpeg.ts";
import type { Link, Report } from "./messages.ts";
import type { Screen } from "./screen.ts";

/** Frames may follow each other a little sooner than the rate says, so that a program with that rate loses none. */
const FRAME_SHARE = 0.9;
/** A frame that came late lets the next one follow this much sooner. */
const CATCH_UP_MS = 8;
/** A program may draw its frame in pieces. It is taken after a pause in them, or after the longer time. */
const [QUIET_MS, PATIENCE_MS] = [1, 8];
const EXACT_BYTES_A_PIXEL = 1.5;
/** How long the link may take for the exact photographs of one picture: for those that change, and those that wait. */
const [CHANGED_MS, SHARPENED_MS] = [5, 40];
/** The processor's limits on those. */
const [MOST_CHANGED_PIXELS, MOST_SHARPENED_PIXELS] = [40_000, 250_000];

/** Makes the pictures of all pages, each when it has room for one. One reading of the screen serves them all. */
export class PageFeed {
  readonly #screen: Screen;
  readonly #frameMs: number;
  readonly #report: (report: Report) => void;
  /** `link` is there while the page is ready for a picture. */
  readonly #pages = new Map<number, { composer: Composer; link?: Link }>();
  /** The kernel backs only the part that is used. */
  readonly #scratch: Uint8Array;
  #timer: NodeJS.Timeout | undefined;
  #isQueued = false;
  #drawingSince: number | undefined;
  #lastDrawnAt = 0;
  #notBefore = 0;

  constructor(screen: Screen, framesPerSecond: number, report: (report: Report) => void) {
    this.#screen = screen;
    this.#frameMs = (FRAME_SHARE * 1000) / framesPerSecond;
    this.#report = report;
    this.#scratch = Buffer.allocUnsafeSlow(mostBytesFor(screen));
    screen.on("drawn", () => {
      this.#lastDrawnAt = performance.now();
      this.#drawingSince ??= this.#lastDrawnAt;
      this.#schedule();
    });
    screen.on("refreshed", (box) => {
      this.#drawingSince = screen.unread && this.#lastDrawnAt;
      for (const { composer } of this.#pages.values()) composer.noteDrawn(box);
      this.#schedule();
    });
  }

  get behind(): number[] {
    return [...this.#pages].filter(([, { composer }]) => composer.dueAt < Infinity).map(([page]) => page);
  }

  /** Takes the screen as it is now for what the page will have once VNC is muted. `pointer` may be drawn into that. */
  async join(page: number, pointer: Box): Promise<void> {
    await this.#screen.refreshFully();
    const composer = new Composer(this.#screen);
    composer.noteUnknown([pointer]);
    this.#pages.set(page, { composer });
    this.#report({ type: "joined", page });
  }

  /** Of all that was drawn since `join`, VNC may have sent any state. */
  async begin(page: number, inexact: Box[], doubtful: Box[]): Promise<void> {
    await this.#screen.refreshFully();
    const composer = this.#pages.get(page)?.composer;
    composer?.noteCoarse(inexact, performance.now());
    composer?.noteUnknown(composer.drawn ? [...doubtful, composer.drawn] : doubtful);
  }

  setReady(page: number, link: Link | undefined): void {
    const found = this.#pages.get(page);
    if (found) found.link = link;
    this.#schedule();
  }

  withhold(page: number, parts: Box[]): void {
    this.#pages.get(page)?.composer.withhold(parts);
    this.#schedule();
  }

  /** VNC may have to draw the `pointer` again. */
  async leave(page: number, pointer: Box): Promise<void> {
    await this.#screen.refreshFully();
    const stale = this.#pages.get(page)?.composer.stale;
    this.#report({ type: "left", page, stale: stale ? [stale, pointer] : [pointer] });
    this.#pages.delete(page);
  }

  #schedule(): void {
    if (this.#isQueued) return;
    clearTimeout(this.#timer);
    const { unread } = this.#screen;
    const times = [...this.#pages.values()].map(({ composer, link }) => {
      if (!link) return Infinity;
      if (!unread || !composer.concerns(unread)) return composer.dueAt;
      return Math.min(this.#lastDrawnAt + QUIET_MS, (this.#drawingSince ?? 0) + PATIENCE_MS);
    });
    const due = Math.max(this.#notBefore, Math.min(...times));
    if (due === Infinity) return;
    this.#timer = setTimeout(
      () => {
        this.#isQueued = true;
        this.#screen.inTurn(() => this.#feed());
      },
      Math.max(1, due - performance.now()),
    );
  }

  async #feed(): Promise<void> {
    const now = performance.now();
    await this.#screen.refresh();
    for (const [id, page] of this.#pages) {
      if (page.link && this.#sendPicture(id, page.composer, page.link, now)) page.link = undefined;
    }
    this.#notBefore = Math.max(this.#notBefore, now - CATCH_UP_MS) + this.#frameMs;
    this.#isQueued = false;
    this.#schedule();
  }

  /** Returns whether there was anything to send. */
  #sendPicture(page: number, composer: Composer, { bytesPerMs, quality }: Link, now: number): boolean {
    const pixelsIn = (ms: number): number => (ms * bytesPerMs) / EXACT_BYTES_A_PIXEL;
    const changed = Math.min(MOST_CHANGED_PIXELS, pixelsIn(CHANGED_MS));
    const steps = composer.compose(
      { changed, sharpened: Math.min(MOST_SHARPENED_PIXELS, pixelsIn(SHARPENED_MS)) },
      now,
    );
    if (!steps) return false;
    const jpegs = steps.coarse.map((box) => encodeJpeg(this.#screen, box, quality));
    const data = Buffer.concat([zstdCompressSync(writeSteps(steps, this.#screen, this.#scratch)), ...jpegs]);
    const area = [steps.moves, steps.fills, steps.coarse, steps.exact]
      .flat()
      .reduce((sum, box) => sum + areaOf(box), TILE ** 2 * steps.restores.length);
    this.#report({ type: "picture", page, data, jpegLengths: jpegs.map(({ length }) => length), area });
    return true;
  }
}
