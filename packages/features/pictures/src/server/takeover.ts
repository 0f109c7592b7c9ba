import { including, QUALITY_REDUCTION, reducedQuality } from "@baseimage-gui/pacing";
import type { Box } from "@baseimage-gui/protocol";
import type { Page } from "@baseimage-gui/web";
import type { PageOrder, PageReport } from "../encoder/messages.ts";
import type { Painting } from "../protocol.ts";
import { LinkLoad } from "./link-load.ts";

/** No picture is made while the link or the page is this late with another, or while this much is under way. */
const [LATE_MS, MOST_BYTES_UNDER_WAY] = [35, 1024 * 1024];
/** A longer picture goes in parts, as the link has room. */
const LONGEST_MESSAGE = 512 * 1024;
const BEST_QUALITY = 9;

/**
 * While `joining`, the encoder notes what the screen shows. While `muting`, VNC tells what of that the page lacks. While
 * `leaving`, VNC forgets what the page has had from the encoder.
 */
type Phase = "joining" | "muting" | "painting" | "leaving" | "over";

/** The time during which one page gets its pictures from the encoder, and not from VNC. */
export class Takeover {
  phase: Phase = "joining";
  readonly load = new LinkLoad();
  readonly id: number;
  readonly #page: Page<Painting>;
  readonly #order: (order: PageOrder) => void;
  readonly #onPhase: () => void;
  readonly #end = new AbortController();
  /** What VNC has sent or dropped since the order to join. */
  #doubtful: Box[] = [];
  #isPaused = false;
  /** The encoder may make a picture, or a long one is on its way. */
  #isAwaitingPicture = false;
  #sending: Promise<void> | undefined;

  constructor(id: number, page: Page<Painting>, order: (order: PageOrder) => void, onPhase: () => void) {
    [this.id, this.#page, this.#order, this.#onPhase] = [id, page, order, onPhase];
    order({ type: "join", page: id });
  }

  get hasRoom(): boolean {
    const { bandwidth } = this.#page.pacer;
    const bytes = bandwidth.screenBytesUnderWay;
    const isLate = bytes >= MOST_BYTES_UNDER_WAY || (bytes > 0 && bandwidth.lateness(performance.now()) > LATE_MS);
    return this.phase === "painting" && !this.#isPaused && bandwidth.hasRoomForScreen && !isLate;
  }

  noteUpdate(boxes: Box[]): void {
    if (this.phase === "joining" || this.phase === "muting") this.#doubtful = boxes.reduce(including, this.#doubtful);
  }

  setPaused(isPaused: boolean): void {
    this.#isPaused = isPaused;
    this.proceed();
  }

  /** Call it whenever the link may have room again. */
  proceed(): void {
    if (this.#isAwaitingPicture || !this.hasRoom) return;
    this.#isAwaitingPicture = true;
    const { quality = BEST_QUALITY, bandwidth } = this.#page.pacer;
    const reduction = this.load.isTight(performance.now()) ? QUALITY_REDUCTION : 0;
    const link = { bytesPerMs: bandwidth.bytesPerMs, quality: reducedQuality(quality, reduction) };
    this.#order({ type: "ready", page: this.id, link });
  }

  withhold(parts: Box[]): void {
    if (this.phase === "painting") this.#order({ type: "withhold", page: this.id, parts });
  }

  take(report: PageReport): void {
    if (report.type === "joined") this.#mute();
    else if (report.type === "picture") this.#send(report);
    else void Promise.resolve(this.#sending).then(() => this.#finish(report.stale));
  }

  /** Hands the page back to VNC, which sends nothing that it has already. */
  leave(): void {
    if (this.phase !== "painting") return;
    this.#enter("leaving");
    this.#order({ type: "ready", page: this.id });
    this.#page.pacer.catchUp(() => this.#order({ type: "leave", page: this.id }));
  }

  /** Hands the page back at once. VNC then sends the whole screen. */
  abort(): void {
    if (this.phase !== "over") this.#order({ type: "leave", page: this.id });
    this.#finish([this.#page.pacer.screen]);
  }

  #enter(phase: Phase): void {
    this.phase = phase;
    this.#onPhase();
  }

  #mute(): void {
    this.#enter("muting");
    this.#page.pacer.mute((inexact) => {
      this.#order({ type: "begin", page: this.id, inexact, doubtful: this.#doubtful });
      this.#enter("painting");
      this.proceed();
    });
  }

  #send({ data, jpegLengths }: PageReport & { type: "picture" }): void {
    const [page, { signal }] = [this.#page, this.#end];
    const sendRest = (rest?: Uint8Array): void => {
      if (signal.aborted) return;
      page.send({ type: "picture", jpegLengths }, rest);
      [this.#isAwaitingPicture, this.#sending] = [false, undefined];
      this.proceed();
    };
    if (data.length <= LONGEST_MESSAGE) sendRest(data);
    else this.#sending = page.sendBulk({ type: "picturePart" }, data, signal).then(() => sendRest());
  }

  #finish(stale: Box[]): void {
    if (this.phase === "over") return;
    this.#end.abort();
    // What goes by the channel until now reaches the page before VNC's pixels.
    this.#enter("over");
    this.#page.send({ type: "picturesEnd" });
    this.#page.pacer.unmute(stale);
  }
}
