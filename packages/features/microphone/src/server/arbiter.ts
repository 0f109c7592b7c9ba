import type { Handlers, Page } from "@baseimage-gui/web";
import { type Codec, FRAME_BYTES, type News, type Speech } from "../protocol.ts";
import type { Decode } from "./decoder.ts";
import type { Feed } from "./feed.ts";

const SILENCE = new Uint8Array(FRAME_BYTES);

/** Decides whose microphone the application hears: that of the page that switched its own on last. */
export class MicrophoneArbiter {
  readonly #feed: Feed;
  readonly #createDecoder: () => Decode;
  readonly #pages = new Set<Page<News>>();
  #speaker: { page: Page<News>; tab: string } | undefined;
  #decode: Decode | undefined;

  constructor(feed: Feed, createDecoder: () => Decode) {
    this.#feed = feed;
    this.#createDecoder = createDecoder;
    feed.on("change", () => {
      for (const page of this.#pages) this.#tellState(page);
    });
  }

  admit(page: Page<News>): Handlers<Speech> {
    this.#pages.add(page);
    this.#tellState(page);
    return {
      microphoneSwitch: ({ isOn, isResumed, tab }) => (isOn ? this.#give(page, tab, isResumed) : this.#silence(page)),
      microphoneFrame: ({ codec }, body) =>
        page === this.#speaker?.page && this.#feed.offer(() => this.#samplesOf(codec, body)),
      onClose: () => {
        this.#pages.delete(page);
        this.#silence(page);
      },
    };
  }

  #tellState(page: Page<News>): void {
    page.send({ type: "microphoneState", isRecording: this.#feed.isRecording });
  }

  /** A page that has only connected again takes over from its own old connection, and from no one else. */
  #give(page: Page<News>, tab: string, isResumed: boolean): void {
    const other = this.#speaker?.tab === tab ? undefined : this.#speaker?.page;
    if (other) (isResumed ? page : other).send({ type: "microphoneTaken" });
    if (!other || !isResumed) this.#speaker = { page, tab };
  }

  #silence(page: Page<News>): void {
    if (page === this.#speaker?.page) this.#speaker = undefined;
  }

  /** Whatever is not one whole frame becomes silence. */
  #samplesOf(codec: Codec, body: Uint8Array): Uint8Array {
    if (codec === "pcm") return body.length === FRAME_BYTES ? body : SILENCE;
    // An empty packet would make the decoder invent sound.
    if (body.length === 0) return SILENCE;
    this.#decode ??= this.#createDecoder();
    try {
      const samples = this.#decode(body);
      return samples.length === FRAME_BYTES ? samples : SILENCE;
    } catch {
      return SILENCE;
    }
  }
}
