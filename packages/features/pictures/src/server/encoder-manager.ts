import type { Size } from "@baseimage-gui/protocol";
import type { Handlers, Page } from "@baseimage-gui/web";
import type { Offer, Painting, PicturesWish, Showing, VideoWish } from "../protocol.ts";
import { EncoderRun } from "./encoder-run.ts";
import { Failures, warnOfPainter, warnOfSmallContainer } from "./failures.ts";
import { hasRoomFor } from "./memory.ts";
import { Recipient } from "./recipient.ts";

/** The process stays this long after a page's input, since people read between two turns of the wheel. */
const AFTER_INPUT_MS = 60_000;
const AFTER_MOTION_MS = 5000;
/** A window is resized in many steps. */
const AFTER_RESIZE_MS = 150;
/** On a link below this many bytes a millisecond, one whole picture takes longer than the process takes to start. */
const SLOW_LINK = 2500;
const LONGEST_HOLD_MS = 400;

const isSameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

/** Runs the encoder's process while someone works or something moves, and gives it the pages that it can serve. */
export class EncoderManager {
  readonly #hasVideo: boolean;
  readonly #recipients = new Set<Recipient>();
  /** For each page whose wheel waits for the encoder. */
  readonly #holds = new Map<Recipient, () => void>();
  #run: EncoderRun | undefined;
  #timer: NodeJS.Timeout | undefined;
  #wantedUntil = 0;
  #restsUntil = 0;
  readonly #failures = new Failures();

  constructor(hasVideo: boolean) {
    this.#hasVideo = hasVideo;
  }

  admit(page: Page<Offer | Painting | Showing>): Handlers<PicturesWish | VideoWish> {
    const recipient = new Recipient(page);
    this.#recipients.add(recipient);
    return {
      picturesWish: ({ wish }) => {
        if (recipient.wish === "failed") return;
        recipient.wish = wish;
        if (wish === "failed") {
          recipient.takeover?.abort();
          warnOfPainter(page.visitor.address);
        } else recipient.takeover?.setPaused(wish === "pause");
        this.#review();
      },
      videoWish: ({ wish }) => {
        recipient.video.wish = wish;
        this.#run?.proceed();
      },
      onInput: (isWheel) => {
        this.#want(recipient, AFTER_INPUT_MS);
        if (isWheel) this.#holdWheel(recipient);
      },
      onUpdate: (boxes, isMoving) => {
        if (recipient.takeover) recipient.takeover.noteUpdate(boxes);
        else if (isMoving && recipient.noteLargePicture()) this.#noteMotion(recipient);
        else if (boxes.length > 0) recipient.checkLateness(() => this.#noteMotion(recipient));
      },
      onDelivery: (delivery) => {
        recipient.video.noteDelivery(delivery);
        recipient.takeover?.load.noteDelivery(delivery);
        this.#run?.proceed();
      },
      onResize: () => {
        recipient.takeover?.abort();
        this.#review();
      },
      onClose: () => {
        this.#recipients.delete(recipient);
        recipient.close();
        this.#review();
      },
    };
  }

  #want(recipient: Recipient, ms: number): void {
    if (recipient.isWilling || !recipient.wish) this.#extend(ms);
  }

  #extend(ms: number): void {
    const now = performance.now();
    const wasWanted = now < this.#wantedUntil;
    this.#wantedUntil = Math.max(this.#wantedUntil, now + ms);
    if (!wasWanted) this.#review();
  }

  #noteMotion(recipient: Recipient): void {
    if (recipient.wish === "pause") return;
    this.#want(recipient, AFTER_MOTION_MS);
    const { screen } = recipient.page.pacer;
    if (recipient.isWilling && !hasRoomFor(screen, 1)) warnOfSmallContainer(screen);
  }

  /** If VNC showed the first turn, that would take longer, and the encoder would have to send all of it again. */
  #holdWheel(recipient: Recipient): void {
    const { page, isWilling, isPainting } = recipient;
    const left = (this.#run?.startedAt ?? -Infinity) + LONGEST_HOLD_MS - performance.now();
    if (!isWilling || isPainting || left <= 0 || this.#holds.has(recipient)) return;
    if (page.pacer.bandwidth.bytesPerMs >= SLOW_LINK) return;
    const held = new Promise<void>((resolve) => {
      this.#holds.set(recipient, resolve);
      setTimeout(resolve, left);
    });
    page.input.holdUntil(held.then(() => this.#holds.delete(recipient)));
  }

  /** Changes that come about while it runs are seen to afterwards. */
  readonly #reviewSoon = (): void => queueMicrotask(() => this.#review());

  #review(): void {
    clearTimeout(this.#timer);
    const [now, all] = [performance.now(), [...this.#recipients]];
    const willing = all.filter(({ isWilling, page }) => isWilling && hasRoomFor(page.pacer.screen, 1));
    const isWanted = now < this.#wantedUntil && willing.length > 0;
    if (isWanted && now >= this.#restsUntil) this.#serve(willing);
    else if (this.#run) this.#windDown(all);
    for (const [{ isPainting }, release] of this.#holds) if (isPainting) release();
    this.#run?.proceed();
    const next = Math.min(...[this.#restsUntil, this.#wantedUntil].filter((time) => time > now));
    if (isWanted) this.#timer = setTimeout(() => this.#review(), next - now + 1);
  }

  #serve(willing: Recipient[]): void {
    const run = this.#run ?? this.#start();
    let count = [...this.#recipients].filter(({ takeover }) => takeover).length;
    for (const recipient of willing) {
      const { screen } = recipient.page.pacer;
      if (recipient.takeover || !run.size || !isSameSize(run.size, screen) || !hasRoomFor(screen, count + 1)) continue;
      run.takeOver(recipient);
      count++;
    }
  }

  #windDown(all: Recipient[]): void {
    for (const { takeover } of all) takeover?.leave();
    if (!all.some(({ takeover }) => takeover)) this.#stop();
  }

  #start(): EncoderRun {
    this.#failures.noteStart();
    this.#run = new EncoderRun(this.#recipients, this.#hasVideo, {
      onChange: this.#reviewSoon,
      onBusy: () => this.#extend(AFTER_MOTION_MS),
      onEnd: (reason) => {
        this.#stop();
        this.#restsUntil = performance.now() + (reason === undefined ? AFTER_RESIZE_MS : this.#failures.note(reason));
        this.#review();
      },
    });
    return this.#run;
  }

  #stop(): void {
    const run = this.#run;
    this.#run = undefined;
    run?.stop();
  }
}
