import { type Box, hull, isSameBox, overlap } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import { Finder, SURVEY_MS } from "../finder/finder.ts";
import type { Film } from "../protocol.ts";
import type { Report } from "./messages.ts";
import { Planes } from "./planes.ts";
import { Screen } from "./screen.ts";
import { watchStack } from "./window-stack.ts";

/** A little less than a frame at 30 a second, so that such a film loses none. */
const FRAME_MS = 32;
/** A frame that came late lets the next one follow this much sooner. */
const CATCH_UP_MS = 25;
const SLOWEST_FRAME_MS = 80;
/** A player may draw its frame in pieces. It is taken after a pause in them, or after the longer time. */
const [QUIET_MS, PATIENCE_MS] = [2, 12];

/** Looks for a film on the screen, and takes its pictures. */
export class Camera {
  /** Undefined without a film. */
  latest: Planes | undefined;
  /** The count of the film's boxes so far. */
  take = 0;
  /** The usual time between the film's pictures. */
  frameMs = FRAME_MS;
  readonly #report: (report: Report) => void;
  #screen!: Screen;
  #finder!: Finder;
  #film: Film | undefined;
  #spare: Planes | undefined;
  #unsurveyed: Box | undefined;
  #work = Promise.resolve();
  #shutter: NodeJS.Timeout | undefined;
  #drawingSince: number | undefined;
  #notBefore = 0;
  #lastPictureAt = 0;

  constructor(report: (report: Report) => void) {
    this.#report = report;
  }

  async start(x: Connection): Promise<void> {
    this.#screen = await Screen.open(x, (drawn) => this.#film && overlap(this.#film.box, drawn) && this.#aim());
    this.#finder = new Finder(this.#screen);
    await watchStack(x, (windows) => this.#show(this.#finder.restack(windows)));
    const survey = (): void => this.#inTurn(() => this.#survey().then(() => void setTimeout(survey, SURVEY_MS)));
    survey();
  }

  /** The X server writes into the one copy of the screen, which nothing may read meanwhile. */
  #inTurn(action: () => Promise<void>): void {
    this.#work = this.#work.then(action);
  }

  async #refresh(): Promise<void> {
    const drawn = await this.#screen.refresh();
    if (drawn) this.#unsurveyed = hull(this.#unsurveyed, drawn);
  }

  async #survey(): Promise<void> {
    if (!this.#unsurveyed) await this.#refresh();
    const film = this.#finder.survey(this.#unsurveyed);
    this.#unsurveyed = undefined;
    this.#show(film);
    this.#report({ type: "alive" });
  }

  #show(film: Film | undefined): void {
    const before = this.#film;
    if (JSON.stringify(film) === JSON.stringify(before)) return;
    this.#film = film;
    if (!film || !before || !isSameBox(film.box, before.box)) {
      this.take++;
      this.latest = this.#spare = undefined;
    }
    this.#report({ type: "film", film, take: this.take });
    if (film) this.#aim();
  }

  #aim(): void {
    const now = performance.now();
    this.#drawingSince ??= now;
    const due = Math.max(this.#notBefore, Math.min(now + QUIET_MS, this.#drawingSince + PATIENCE_MS));
    clearTimeout(this.#shutter);
    this.#shutter = setTimeout(() => this.#inTurn(() => this.#shoot()), Math.max(1, due - now));
  }

  async #shoot(): Promise<void> {
    this.#drawingSince = undefined;
    await this.#refresh();
    if (!this.#film) return;
    const planes = this.#spare ?? new Planes(this.#film.box);
    planes.takeFrom(this.#screen);
    this.#spare = planes;
    if (this.latest?.bytes.equals(planes.bytes)) return;
    [this.latest, this.#spare] = [planes, this.latest];
    const now = performance.now();
    this.frameMs += 0.1 * (Math.min(now - this.#lastPictureAt, SLOWEST_FRAME_MS) - this.frameMs);
    this.#lastPictureAt = now;
    this.#notBefore = Math.max(this.#notBefore, now - CATCH_UP_MS) + FRAME_MS;
    this.#report({ type: "picture" });
  }
}
