import type { FilmOrder, FilmReport, Frame } from "../encoder/messages.ts";
import type { Film } from "../finder/finder.ts";
import { assignStreams, LEAST_SHARE } from "./assign-streams.ts";
import type { VideoViewer } from "./video-viewer.ts";

/** A key frame is large, and all viewers of a stream get it. */
const KEY_FRAME_GAP_MS = 1000;
/** Media Source Extensions can forget frames only up to a key frame, and phones let them hold about 30 MB. */
const KEY_FRAME_BYTES = 8e6;
const ASSIGNMENT_MS = 500;

interface Stream {
  isEncoding: boolean;
  /** The count of the picture that it encoded last. */
  picture: number;
  keyFrameAt: number;
  bytesSinceKeyFrame: number;
}

/** Decides, for the life of one encoder process, which pictures become frames and who gets them. */
export class StreamScheduler {
  #film: Film | undefined;
  readonly #playingViewers: () => VideoViewer[];
  readonly #order: (order: FilmOrder) => void;
  readonly #streams = new Map<number, Stream>();
  #take = 0;
  /** Counts the pictures of this take. */
  #picture = 0;
  #assignedAt = -Infinity;

  constructor(playing: () => VideoViewer[], order: (order: FilmOrder) => void) {
    this.#playingViewers = playing;
    this.#order = order;
  }

  take(report: FilmReport): void {
    if (report.type === "film") this.#changeFilm(report.film, report.take);
    else if (report.type === "filmChanged") this.#picture++;
    else this.#handOut(report);
  }

  /** Call it after each report, and whenever a viewer may have become ready. */
  proceed(): void {
    const film = this.#film;
    const [now, playing] = [performance.now(), film ? this.#playingViewers() : []];
    if (film) for (const viewer of playing) viewer.reviewRate(film);
    if (film && now - this.#assignedAt >= ASSIGNMENT_MS) this.#assign(playing, now);
    for (const [id, stream] of this.#streams) {
      if (stream.isEncoding) continue;
      const viewers = playing.filter((viewer) => viewer.stream === id);
      if (viewers.length > 0) this.#encode(id, stream, viewers, now);
      else {
        this.#streams.delete(id);
        this.#order({ type: "close", stream: id });
      }
    }
  }

  #changeFilm(film: Film | undefined, take: number): void {
    const isNew = take !== this.#take;
    [this.#film, this.#take] = [film, take];
    if (isNew) {
      [this.#picture, this.#assignedAt] = [0, -Infinity];
      for (const stream of this.#streams.values()) stream.picture = 0;
    }
    for (const viewer of this.#playingViewers()) {
      if (!film) viewer.leave();
      else if (isNew) viewer.isInStep = false;
      else if (viewer.isInStep) viewer.showArea(film);
    }
  }

  #assign(playing: VideoViewer[], now: number): void {
    this.#assignedAt = now;
    const assigned = assignStreams(playing);
    for (const viewer of playing) {
      const id = assigned.get(viewer);
      if (id === undefined) viewer.leave();
      else if (id !== viewer.stream) {
        [viewer.stream, viewer.isInStep] = [id, false];
        if (!this.#streams.has(id))
          this.#streams.set(id, { isEncoding: false, picture: 0, keyFrameAt: -Infinity, bytesSinceKeyFrame: 0 });
      }
    }
  }

  /** A picture for which no one is ready is never encoded, and so breaks no one's chain of frames. */
  #encode(id: number, stream: Stream, viewers: VideoViewer[], now: number): void {
    const ready = viewers.filter(({ isReady }) => isReady);
    const mayHaveKey = now - stream.keyFrameAt >= KEY_FRAME_GAP_MS || !viewers.some(({ isInStep }) => isInStep);
    const isKey = mayHaveKey && ready.some(({ isInStep }) => !isInStep || stream.bytesSinceKeyFrame > KEY_FRAME_BYTES);
    if (stream.picture === this.#picture || !(isKey || ready.some(({ isInStep }) => isInStep))) return;
    const rates = viewers.filter(({ isInStep, isReady }) => isInStep || isReady).map(({ rate }) => rate);
    const bitsPerSecond = Math.max(Math.min(...rates), LEAST_SHARE * Math.max(...rates));
    [stream.isEncoding, stream.picture] = [true, this.#picture];
    if (isKey) stream.keyFrameAt = now;
    this.#order({ type: "encode", stream: id, bitsPerSecond, isKey });
  }

  #handOut(frame: Frame): void {
    const stream = this.#streams.get(frame.stream);
    if (stream) {
      stream.isEncoding = false;
      stream.bytesSinceKeyFrame = frame.isKey ? 0 : stream.bytesSinceKeyFrame + (frame.data?.length ?? 0);
    }
    if (!this.#film || !frame.data || frame.take !== this.#take) return;
    for (const viewer of this.#playingViewers()) {
      if (viewer.stream === frame.stream) viewer.offer(frame, this.#film);
    }
  }
}
