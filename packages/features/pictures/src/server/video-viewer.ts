import type { Delivery } from "@baseimage-gui/pacing";
import { areaOf, type Box, isSameBox } from "@baseimage-gui/protocol";
import type { Page } from "@baseimage-gui/web";
import type { Frame } from "../encoder/messages.ts";
import type { Film } from "../finder/finder.ts";
import type { Showing, VideoWish } from "../protocol.ts";
import type { StreamMember } from "./assign-streams.ts";
import { BitRate } from "./bit-rate.ts";

/** No frame is made for a viewer whose link is later than this. */
const READY_MS = 80;
/** The limit is shorter for large frames, since a link that has just fallen to 1 Mbit/s needs 0.25 s for these bytes. */
const [MANY_BYTES, READY_MS_WITH_MANY] = [30_000, 40];
/** Up to here, it still gets the frames that are made for others. Then it has to wait for a key frame. */
const TOLERATED_MS = 250;

/** More brings nothing that can be seen. */
const ceilingFor = (box: Box): number => Math.min(8e6, Math.max(6e5, 4.5 * areaOf(box)));

/** One page's part in the video. */
export class VideoViewer implements StreamMember {
  wish: VideoWish["wish"] = "stop";
  stream: number | undefined;
  /** It has every frame of its stream since a key frame. */
  isInStep = false;
  readonly #page: Page<Showing>;
  readonly #withhold: (parts: Box[]) => void;
  #bitRate: BitRate | undefined;
  #shown: Film | undefined;

  /** `withhold` leaves those parts out of the page's pictures. */
  constructor(page: Page<Showing>, withhold: (parts: Box[]) => void) {
    this.#page = page;
    this.#withhold = withhold;
  }

  noteDelivery(delivery: Delivery): void {
    this.#bitRate?.note(delivery);
  }

  get rate(): number {
    return this.#bitRate?.value ?? 0;
  }

  get isReady(): boolean {
    const [{ bandwidth }, now] = [this.#page.pacer, performance.now()];
    const limit = bandwidth.overdueBytes(now) > MANY_BYTES ? READY_MS_WITH_MANY : READY_MS;
    return this.wish === "play" && bandwidth.lateness(now) < limit;
  }

  reviewRate({ box }: Film): void {
    const { bandwidth } = this.#page.pacer;
    const [now, capacity] = [performance.now(), 8000 * bandwidth.bytesPerMs];
    this.#bitRate ??= new BitRate(capacity, ceilingFor(box), now);
    this.#bitRate.review(now, { capacity, lateness: bandwidth.lateness(now) }, ceilingFor(box));
  }

  /** Sends a frame of its stream, if it can use it. */
  offer({ isKey, width, height, data }: Frame, film: Film): void {
    const isTooLate = this.#page.pacer.bandwidth.lateness(performance.now()) > TOLERATED_MS;
    this.isInStep = (this.isInStep || isKey) && !isTooLate;
    if (!this.isInStep) return;
    this.showArea(film);
    this.#page.send({ type: "videoFrame", isKey, width, height }, data);
  }

  showArea(film: Film): void {
    if (film === this.#shown) return;
    if (!this.#shown || !isSameBox(film.box, this.#shown.box)) this.#page.send({ type: "videoArea", box: film.box });
    this.#shown = film;
    this.#withhold(film.parts);
  }

  /** Leaves the area to the pictures. */
  leave(): void {
    const shown = this.#shown;
    [this.stream, this.isInStep, this.#shown] = [undefined, false, undefined];
    if (!shown) return;
    this.#bitRate = undefined;
    this.#page.send({ type: "videoEnd" });
    this.#withhold([]);
  }
}
