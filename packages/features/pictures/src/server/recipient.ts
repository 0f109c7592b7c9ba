import type { Page } from "@baseimage-gui/web";
import type { PageOrder, Shape } from "../encoder/messages.ts";
import type { Offer, Painting, PicturesWish, Pointer, Showing } from "../protocol.ts";
import { Takeover } from "./takeover.ts";
import { VideoViewer } from "./video-viewer.ts";

const LATE_MS = 400;
/** So many large pictures within this time are motion. A graph that is drawn each second is none. */
const [BRISK_PICTURES, BRISK_MS] = [4, 1000];

/** One page, for as long as it is connected. */
export class Recipient {
  readonly page: Page<Offer | Painting | Showing>;
  readonly video: VideoViewer;
  /** Undefined until it has answered the offer. */
  wish: PicturesWish["wish"] | undefined;
  takeover: Takeover | undefined;
  #largePictures: number[] = [];
  #wasLate = false;
  #lateCheck: NodeJS.Timeout | undefined;
  /** What it has been told of someone else's pointer. */
  #told: { shape?: Shape; at?: Pointer } = {};

  constructor(page: Page<Offer | Painting | Showing>) {
    this.page = page;
    this.video = new VideoViewer(page, (parts) => this.takeover?.withhold(parts));
    page.send({ type: "picturesOffer" });
  }

  get isWilling(): boolean {
    return this.wish === "paint" || this.wish === "pause";
  }

  get isPainting(): boolean {
    return this.takeover?.phase === "painting";
  }

  get needsVideo(): boolean {
    return this.isPainting && this.video.wish !== "stop" && this.takeover?.load.isTight(performance.now()) === true;
  }

  /** VNC would draw the pointer into its pictures. */
  get needsPointer(): boolean {
    return this.isPainting && this.wish === "paint" && !this.page.pacer.hasCursor;
  }

  /** Returns whether such pictures are worth the encoder: they come quickly, or VNC has been slow with one. */
  noteLargePicture(): boolean {
    const now = performance.now();
    this.#largePictures = [...this.#largePictures.filter((at) => at > now - BRISK_MS), now].slice(-BRISK_PICTURES);
    return this.#wasLate || this.#largePictures.length === BRISK_PICTURES;
  }

  /** After an update of VNC's, calls back if the link is still busy with that a while later. */
  checkLateness(onLate: () => void): void {
    this.#lateCheck ??= setTimeout(() => {
      const { bandwidth } = this.page.pacer;
      this.#lateCheck = undefined;
      if (bandwidth.hasRoomForScreen || bandwidth.lateness(performance.now()) < LATE_MS / 2) return;
      this.#wasLate = true;
      onLate();
    }, LATE_MS);
  }

  join(id: number, order: (order: PageOrder) => void, onPhase: () => void): void {
    const takeover = new Takeover(id, this.page, order, () => {
      if (takeover.phase !== "painting") this.video.leave();
      if (takeover.phase === "over") [this.takeover, this.#told] = [undefined, {}];
      onPhase();
    });
    this.takeover = takeover;
    takeover.setPaused(this.wish === "pause");
  }

  /** A page that is behind gets only the latest. */
  showPointer(shape: Shape | undefined, place: Pointer | undefined): void {
    if (!this.takeover?.hasRoom) return;
    const at = this.needsPointer ? place : undefined;
    if (at && shape && shape !== this.#told.shape) {
      this.page.send({ type: "pointerShape", width: shape.width, height: shape.height }, shape.pixels);
      this.#told.shape = shape;
    }
    if (at !== this.#told.at) this.page.send({ type: "pointer", at });
    this.#told.at = at;
  }

  close(): void {
    clearTimeout(this.#lateCheck);
    this.takeover?.abort();
  }
}
