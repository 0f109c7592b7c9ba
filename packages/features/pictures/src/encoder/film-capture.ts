import { type Box, hull, isSameBox, overlap } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import { type Film, Finder, SURVEY_MS, type Window } from "../finder/finder.ts";
import type { Report } from "./messages.ts";
import { Planes } from "./planes.ts";
import type { Screen } from "./screen.ts";
import { watchStack } from "./window-stack.ts";

/** A little less than a frame at 30 a second, so that such a film loses none. */
const FRAME_MS = 32;
/** A frame that came late lets the next one follow this much sooner. */
const CATCH_UP_MS = 25;
const SLOWEST_FRAME_MS = 80;
/** A player may draw its frame in pieces. It is taken after a pause in them, or after the longer time. */
const [QUIET_MS, PATIENCE_MS] = [2, 12];

/** While it is on, it looks for a film on the screen, and takes its frames. */
export class FilmCapture {
  /** Undefined without a film. */
  latest: Planes | undefined;
  /** The count of the film's boxes so far. */
  take = 0;
  /** The usual time between the film's frames. */
  frameMs = FRAME_MS;
  readonly #x: Connection;
  readonly #screen: Screen;
  readonly #report: (report: Report) => void;
  #finder: Finder | undefined;
  /** Undefined until it is first on. */
  #windows: Window[] | undefined;
  #film: Film | undefined;
  #spare: Planes | undefined;
  #unsurveyed: Box | undefined;
  #nextSurvey: NodeJS.Timeout | undefined;
  #nextFrame: NodeJS.Timeout | undefined;
  #drawingSince: number | undefined;
  #notBefore = 0;
  #lastFrameAt = 0;

  constructor(x: Connection, screen: Screen, report: (report: Report) => void) {
    this.#x = x;
    this.#screen = screen;
    this.#report = report;
    screen.on("drawn", (box) => this.#film && overlap(this.#film.box, box) && this.#scheduleFrame());
    screen.on("refreshed", (box) => (this.#unsurveyed = hull(this.#unsurveyed, box)));
  }

  /** In the screen's turn. */
  async setOn(isOn: boolean): Promise<void> {
    clearTimeout(this.#nextSurvey);
    this.#finder = undefined;
    this.#show(undefined);
    if (!isOn) return;
    if (!this.#windows) {
      await watchStack(this.#x, (windows) => {
        this.#windows = windows;
        this.#show(this.#finder?.restack(windows));
      });
    }
    this.#finder = new Finder(this.#screen);
    this.#finder.restack(this.#windows ?? []);
    this.#unsurveyed = this.#screen.box;
    await this.#survey(this.#finder);
  }

  async #survey(finder: Finder): Promise<void> {
    if (finder !== this.#finder) return;
    if (!this.#unsurveyed) await this.#screen.refresh();
    const film = finder.survey(this.#unsurveyed);
    this.#unsurveyed = undefined;
    this.#show(film);
    this.#nextSurvey = setTimeout(() => this.#screen.inTurn(() => this.#survey(finder)), SURVEY_MS);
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
    if (film) this.#scheduleFrame();
  }

  #scheduleFrame(): void {
    const now = performance.now();
    this.#drawingSince ??= now;
    const due = Math.max(this.#notBefore, Math.min(now + QUIET_MS, this.#drawingSince + PATIENCE_MS));
    clearTimeout(this.#nextFrame);
    this.#nextFrame = setTimeout(() => this.#screen.inTurn(() => this.#takeFrame()), Math.max(1, due - now));
  }

  async #takeFrame(): Promise<void> {
    this.#drawingSince = undefined;
    await this.#screen.refresh();
    if (!this.#film) return;
    const planes = this.#spare ?? new Planes(this.#film.box);
    planes.takeFrom(this.#screen);
    this.#spare = planes;
    if (this.latest?.bytes.equals(planes.bytes)) return;
    [this.latest, this.#spare] = [planes, this.latest];
    const now = performance.now();
    this.frameMs += 0.1 * (Math.min(now - this.#lastFrameAt, SLOWEST_FRAME_MS) - this.frameMs);
    this.#lastFrameAt = now;
    this.#notBefore = Math.max(this.#notBefore, now - CATCH_UP_MS) + FRAME_MS;
    this.#report({ type: "filmChanged" });
  }
}
