import { LEAST_MOVING_AREA } from "@baseimage-gui/pacing";
import type { Size } from "@baseimage-gui/protocol";
import type { PageReport, Report, Shape } from "../encoder/messages.ts";
import type { Pointer } from "../protocol.ts";
import { EncoderProcess } from "./encoder-process.ts";
import type { Recipient } from "./recipient.ts";
import { StreamScheduler } from "./stream-scheduler.ts";

/** Each page needs JPEGs of its own, while all share a stream of video. With more than these, any link counts as tight. */
const MOST_WITH_JPEG = 3;

export interface Listeners {
  /** It has started, or a page's takeover has reached another phase. */
  onChange(): void;
  /** A page that shows has got a picture or a frame of a large part, or has yet to get something. */
  onBusy(): void;
  /** Without a reason, it has only become outdated. */
  onEnd(reason?: string): void;
}

/** One life of the encoder's process: passes on what it reports, and orders what the pages need. */
export class EncoderRun {
  readonly startedAt = performance.now();
  /** The screen's. Undefined until it takes orders. */
  size: Size | undefined;
  readonly #recipients: Set<Recipient>;
  readonly #hasVideo: boolean;
  readonly #listeners: Listeners;
  readonly #process: EncoderProcess;
  readonly #scheduler: StreamScheduler;
  readonly #isOn = { findFilm: false, followPointer: false };
  #pointer: { shape?: Shape; at?: Pointer } = {};
  #lastId = 0;

  constructor(recipients: Set<Recipient>, hasVideo: boolean, listeners: Listeners) {
    [this.#recipients, this.#hasVideo, this.#listeners] = [recipients, hasVideo, listeners];
    this.#process = new EncoderProcess((report) => this.#take(report), listeners.onEnd);
    this.#scheduler = new StreamScheduler(
      () => [...recipients].filter(({ needsVideo }) => needsVideo).map(({ video }) => video),
      this.#process.order,
    );
  }

  takeOver(recipient: Recipient): void {
    recipient.join(++this.#lastId, this.#process.order, this.#listeners.onChange);
  }

  /** Call it whenever a page's needs or its room may have changed. */
  proceed(): void {
    const recipients = [...this.#recipients];
    this.#switch("findFilm", this.#hasVideo && recipients.some(({ needsVideo }) => needsVideo));
    this.#switch(
      "followPointer",
      recipients.some(({ needsPointer }) => needsPointer),
    );
    for (const recipient of recipients) {
      if (!recipient.needsVideo) recipient.video.leave();
      recipient.showPointer(this.#pointer.shape, this.#pointer.at);
      recipient.takeover?.proceed();
    }
    this.#scheduler.proceed();
  }

  stop(): void {
    this.#process.stop();
    for (const { takeover } of this.#recipients) takeover?.abort();
  }

  #switch(type: "findFilm" | "followPointer", isOn: boolean): void {
    if (this.#isOn[type] === isOn) return;
    this.#isOn[type] = isOn;
    if (type === "followPointer") this.#pointer = {};
    this.#process.order({ type, isOn });
  }

  #take(report: Report): void {
    const { onChange, onBusy, onEnd } = this.#listeners;
    if (report.type === "outdated") return void onEnd();
    if ("page" in report) {
      const recipient = this.#find(report.page);
      recipient?.takeover?.take(report);
      if (report.type === "picture" && recipient) this.#notePicture(recipient, report);
    } else if (report.type === "alive") {
      if (report.behind.some((page) => this.#find(page)?.wish === "paint")) onBusy();
    } else if (report.type === "started") {
      this.size = { width: report.width, height: report.height };
      onChange();
    } else if (report.type === "shape") this.#pointer.shape = report;
    else if (report.type === "pointer") this.#pointer.at = report.at;
    else {
      this.#scheduler.take(report);
      if (report.type === "frame") this.#noteFrame();
    }
    this.proceed();
  }

  #find(id: number): Recipient | undefined {
    return [...this.#recipients].find(({ takeover }) => takeover?.id === id);
  }

  #notePicture(recipient: Recipient, { area, data, jpegLengths }: PageReport & { type: "picture" }): void {
    if (area >= LEAST_MOVING_AREA && recipient.noteLargePicture()) this.#listeners.onBusy();
    if (jpegLengths.length > 0) this.#noteLoad(recipient, data.length);
  }

  #noteFrame(): void {
    this.#listeners.onBusy();
    for (const recipient of this.#recipients) if (recipient.video.isInStep) this.#noteLoad(recipient, 0);
  }

  #noteLoad({ takeover, page }: Recipient, jpegBytes: number): void {
    const players = [...this.#recipients].filter(({ isPainting, video }) => isPainting && video.wish !== "stop");
    const isCrowded = this.#hasVideo && players.length > MOST_WITH_JPEG;
    takeover?.load.note(
      jpegBytes,
      isCrowded ? 0 : takeover.load.rate(page.pacer.bandwidth.bytesPerMs),
      performance.now(),
    );
  }
}
