import { EventEmitter } from "node:events";
import { FRAME_BYTES, FRAME_MS } from "../protocol.ts";
import type { Pipe } from "./pipe.ts";
import { Timeline } from "./timeline.ts";

const LOOK_EVERY_MS = 100;
/** Recording has ended once nothing has been read for this long. Applications often reopen their stream at once. */
const UNREAD_MS = 500;
/** What waits for a PulseAudio that is late: 0.2 s. */
const BACKLOG_BYTES = 10 * FRAME_BYTES;
const SILENCE = Buffer.alloc(FRAME_BYTES);

/**
 * Gives a recording application speech, or silence where there is none. While none records, one frame of silence lies
 * in the pipe, and its going tells that one has begun. That needs no client of PulseAudio's, and so no process.
 */
export class Feed extends EventEmitter<{ change: [] }> {
  readonly #pipe: Pick<Pipe, "write">;
  /** Undefined while no application records. */
  #timeline: Timeline | undefined;
  #lastReadAt = 0;

  constructor(pipe: Pick<Pipe, "write">) {
    super();
    this.#pipe = pipe;
  }

  get isRecording(): boolean {
    return this.#timeline !== undefined;
  }

  start(): void {
    this.#tick();
    setTimeout(() => this.start(), this.isRecording ? FRAME_MS : LOOK_EVERY_MS);
  }

  /** `samples` is called only if the frame is wanted, which also limits the work that a page can cause. */
  offer(samples: () => Uint8Array): void {
    if (this.#timeline?.takesFrame(performance.now())) this.#write(samples());
  }

  #write(bytes: Uint8Array): void {
    if (this.#pipe.write(bytes, BACKLOG_BYTES)) this.#lastReadAt = performance.now();
  }

  #tick(): void {
    const now = performance.now();
    const wasRecording = this.isRecording;
    if (this.#timeline) {
      this.#write(Buffer.alloc(this.#timeline.takeSilence(now) * FRAME_BYTES));
      if (now - this.#lastReadAt > UNREAD_MS) this.#timeline = undefined;
    }
    if (!this.#timeline && this.#pipe.write(SILENCE, 0)) [this.#timeline, this.#lastReadAt] = [new Timeline(now), now];
    if (this.isRecording !== wasRecording) this.emit("change");
  }
}
