import { quote } from "@baseimage-gui/errors";
import { containerMemory, MEMORY_A_PIXEL } from "@baseimage-gui/memory";
import { areaOf, type Box } from "@baseimage-gui/protocol";
import { type Handlers, type Page, warnSparingly } from "@baseimage-gui/web";
import type { Offer, Showing, Wish } from "../protocol.ts";
import { EncoderProcess } from "./encoder-process.ts";
import { StreamScheduler } from "./stream-scheduler.ts";
import { VideoViewer } from "./video-viewer.ts";

/** The process stays this long after the last motion, because a pause is often short. */
const LINGER_MS = 2000;
/** After a failure. The time doubles with each that follows soon. */
const [FIRST_REST_MS, LONGEST_REST_MS] = [3000, 120_000];
const MIB = 1024 * 1024;
/** As measured: the process, and its copy of the screen. */
const [ENCODER_BYTES, ENCODER_BYTES_A_PIXEL] = [50 * MIB, 4];

function warnOfMemory({ width, height }: Box, bytes: number): void {
  warnSparingly(
    "video memory",
    `Video on a screen of ${width}x${height} needs a container of ${Math.ceil(bytes / MIB)} MiB. What moves goes by ` +
      "VNC, which needs more bandwidth. Give the container more memory, or make the screen smaller.",
  );
}

/** Runs the encoder process while something moves and a page wants video. */
export class EncoderManager {
  readonly #viewers = new Set<VideoViewer>();
  #running: { process: EncoderProcess; scheduler: StreamScheduler; linger: NodeJS.Timeout } | undefined;
  #restMs = 0;
  #restsUntil = 0;

  admit(page: Page<Offer | Showing>): Handlers<Wish> {
    const viewer = new VideoViewer(page);
    return {
      videoWish: ({ wish }) => {
        viewer.wish = wish;
        if (wish === "stop") viewer.leave({ isStill: false });
        this.#running?.scheduler.proceed();
      },
      onMotion: () => {
        if (!this.#viewers.has(viewer)) page.send({ type: "videoOffer" });
        this.#viewers.add(viewer);
        if (viewer.wish !== "stop") this.#wake(page.pacer.screen);
      },
      onDelivery: (delivery) => {
        viewer.noteDelivery(delivery);
        this.#running?.scheduler.proceed();
      },
      // The process knows one size of screen. The next motion starts another.
      onResize: () => this.#stop(),
      onClose: () => this.#viewers.delete(viewer),
    };
  }

  readonly #playingViewers = (): VideoViewer[] => [...this.#viewers].filter(({ wish }) => wish !== "stop");

  #wake(screen: Box): void {
    if (this.#running) return void this.#running.linger.refresh();
    if (performance.now() < this.#restsUntil) return;
    const needed = ENCODER_BYTES + areaOf(screen) * (MEMORY_A_PIXEL + ENCODER_BYTES_A_PIXEL);
    if (needed > containerMemory()) return void warnOfMemory(screen, needed);
    const scheduler = new StreamScheduler(this.#playingViewers, (order) => process.order(order));
    const linger = setTimeout(() => (isWatched() ? linger.refresh() : this.#stop()), LINGER_MS);
    const isWatched = (): boolean => scheduler.film !== undefined && this.#playingViewers().length > 0;
    const process = new EncoderProcess(
      (report) => {
        if (isWatched()) linger.refresh();
        scheduler.take(report);
      },
      (reason) => this.#rest(reason),
    );
    this.#running = { process, scheduler, linger };
  }

  #stop(): void {
    this.#running?.process.stop();
    clearTimeout(this.#running?.linger);
    this.#running = undefined;
    for (const viewer of this.#viewers) viewer.leave({ isStill: false });
  }

  #rest(reason: string): void {
    this.#stop();
    const now = performance.now();
    const isAgain = this.#restMs > 0 && now - this.#restsUntil < LONGEST_REST_MS;
    this.#restMs = isAgain ? Math.min(2 * this.#restMs, LONGEST_REST_MS) : FIRST_REST_MS;
    this.#restsUntil = now + this.#restMs;
    warnSparingly(
      "video",
      `The video encoder failed: ${quote(reason)}. What moves goes by VNC, which needs more bandwidth, until the ` +
        "encoder is tried again. If this repeats, WEB_VIDEO=0 stops the attempts.",
    );
  }
}
