import type { Pacer } from "@baseimage-gui/pacing";
import { FRAME_BYTES, FRAMES_A_RECEIPT, type News } from "../protocol.ts";
import type { Decode } from "./decoder.ts";
import type { Feed } from "./feed.ts";

const SILENCE = new Uint8Array(FRAME_BYTES);

/** Decides whose microphone the application hears: that of the page that switched its own on last. */
export class MicrophoneArbiter {
  readonly #feed: Feed;
  readonly #createDecoder: () => Decode;
  readonly #pages = new Set<Pacer>();
  #speaker: Pacer | undefined;
  #decode: Decode | undefined;

  constructor(feed: Feed, createDecoder: () => Decode) {
    this.#feed = feed;
    this.#createDecoder = createDecoder;
    feed.on("change", () => {
      for (const page of this.#pages) this.#tellState(page);
    });
  }

  admit(page: Pacer): void {
    let frames = 0;
    this.#pages.add(page);
    this.#tellState(page);
    page.on("message", ({ type, isOn, codec }, body) => {
      if (type === "microphoneSwitch") this.#turn(page, isOn === true);
      if (type !== "microphoneFrame") return;
      if (++frames % FRAMES_A_RECEIPT === 0) page.sendMessage<News>({ type: "microphoneReceipt" });
      if (page === this.#speaker) this.#feed.offer(() => this.#samplesOf(codec, body));
    });
    page.once("close", () => {
      this.#pages.delete(page);
      this.#turn(page, false);
    });
  }

  #tellState(page: Pacer): void {
    page.sendMessage<News>({ type: "microphoneState", isRecording: this.#feed.isRecording });
  }

  #turn(page: Pacer, isOn: boolean): void {
    if (isOn === (page === this.#speaker)) return;
    if (isOn) this.#speaker?.sendMessage<News>({ type: "microphoneTaken" });
    this.#speaker = isOn ? page : undefined;
  }

  /** Whatever is not one whole frame becomes silence. */
  #samplesOf(codec: unknown, body: Uint8Array): Uint8Array {
    if (codec === "pcm") return body.length === FRAME_BYTES ? body : SILENCE;
    // An empty packet would make the decoder invent sound.
    if (codec !== "opus" || body.length === 0 || body.length > FRAME_BYTES) return SILENCE;
    this.#decode ??= this.#createDecoder();
    try {
      const samples = this.#decode(body);
      return samples.length === FRAME_BYTES ? samples : SILENCE;
    } catch {
      return SILENCE;
    }
  }
}
