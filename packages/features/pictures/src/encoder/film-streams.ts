import type { Connection } from "@baseimage-gui/x-client/connection";
import { FilmCapture } from "./film-capture.ts";
import type { FilmOrder, Report } from "./messages.ts";
import type { Screen } from "./screen.ts";
import { Vp8Encoder } from "./vp8.ts";

/** Encodes the film, once for each group of viewers with similar links. */
export class FilmStreams {
  readonly #screen: Screen;
  readonly #capture: FilmCapture;
  readonly #report: (report: Report) => void;
  readonly #streams = new Map<number, { encoder: Vp8Encoder; take: number }>();

  constructor(x: Connection, screen: Screen, report: (report: Report) => void) {
    this.#screen = screen;
    this.#capture = new FilmCapture(x, screen, report);
    this.#report = report;
  }

  /** A stream gets its next order only once this one is answered. */
  async carryOut(order: FilmOrder): Promise<void> {
    if (order.type === "findFilm") return this.#screen.inTurn(() => this.#capture.setOn(order.isOn));
    const { stream } = order;
    if (order.type === "close") return this.#close(stream);
    const { latest, take, frameMs } = this.#capture;
    const answer = { type: "frame", stream, take, isKey: false, width: 0, height: 0 } as const;
    if (!latest) return this.#report(answer);
    if (this.#streams.get(stream)?.take !== take) this.#close(stream);
    const encoder = this.#streams.get(stream)?.encoder ?? new Vp8Encoder(latest, order.bitsPerSecond);
    this.#streams.set(stream, { encoder, take });
    const frame = await encoder.encode(latest, { ...order, durationMs: frameMs });
    this.#report({ ...answer, width: latest.width, height: latest.height, ...frame });
  }

  #close(stream: number): void {
    this.#streams.get(stream)?.encoder.close();
    this.#streams.delete(stream);
  }
}
