import type { ChannelClient } from "@baseimage-gui/page";
import { type Box, overlap } from "@baseimage-gui/protocol";
import type { Showing, VideoWish } from "../protocol.ts";
import type { Decoder, Method } from "./decoder.ts";
import { mediaSource } from "./media-source.ts";
import { webCodecs } from "./web-codecs.ts";

/** A decoder that is busy and shows nothing for this long has failed without saying so. */
const STUCK_MS = 1500;

/** Plays the video of one connection. A method that fails is followed by the next, and the last by JPEG. */
export class Player {
  readonly #client: ChannelClient;
  readonly #withheld: () => Box[];
  readonly #methods: Method[] = [webCodecs, mediaSource].filter((method) => method.isOffered());
  #box: Box | undefined;
  #decoder: Decoder | undefined;
  #wish: VideoWish["wish"] = "stop";
  /** The frames that the decoder was given, and those that it is done with. */
  #given = 0;
  #shown = 0;
  #watchdog: number | undefined;

  /** `withheld` gives the parts of the screen that are left to the film. */
  constructor(client: ChannelClient, withheld: () => Box[]) {
    this.#client = client;
    this.#withheld = withheld;
  }

  /** Tells the server if the wish has changed. */
  readonly review = (): void => {
    const [method] = this.#methods;
    if (!method || document.hidden) this.#stop();
    else this.#say(this.#given - this.#shown > method.depth ? "busy" : "play");
  };

  take(message: Showing, body: Uint8Array): void {
    if (message.type === "videoFrame") return void this.#decode(message, body);
    this.closeDecoder();
    this.#box = message.type === "videoArea" ? message.box : undefined;
    this.review();
  }

  closeDecoder(): void {
    this.#decoder?.close();
    this.#decoder = undefined;
    this.#given = this.#shown = 0;
    clearTimeout(this.#watchdog);
  }

  #say(wish: VideoWish["wish"]): void {
    if (wish === this.#wish) return;
    this.#wish = wish;
    this.#client.sendMessage<VideoWish>({ type: "videoWish", wish });
    clearTimeout(this.#watchdog);
    if (wish === "busy") this.#watchdog = setTimeout(this.#fail, STUCK_MS, "It shows nothing.");
  }

  #stop(): void {
    this.closeDecoder();
    this.#say("stop");
  }

  readonly #fail = (error: unknown): void => {
    console.warn("A video decoder has failed. The picture goes on without it.", error);
    this.#methods.shift();
    this.#stop();
    this.review();
  };

  #decode(frame: Showing & { type: "videoFrame" }, bytes: Uint8Array): void {
    const [method] = this.#methods;
    // Frames that were under way when the decoder was closed are of no use.
    if (!method || this.#wish === "stop" || (!this.#decoder && !frame.isKey)) return;
    try {
      this.#decoder ??= method.open(frame, { onPicture: this.#draw, onError: this.#fail });
      this.#given++;
      this.#decoder.decode(bytes, frame.isKey);
    } catch (error) {
      this.#fail(error);
    }
    this.review();
  }

  readonly #draw = (picture: CanvasImageSource, count: number): void => {
    const box = this.#box;
    if (!box) return;
    const parts = this.#withheld().flatMap((part) => overlap(part, box) ?? []);
    this.#shown = count + 1;
    try {
      this.#client.surface.draw(parts, (context) => {
        context.beginPath();
        for (const { x, y, width, height } of parts) context.rect(x, y, width, height);
        context.clip();
        context.drawImage(picture, box.x, box.y, box.width, box.height);
      });
    } catch (error) {
      this.#fail(error);
    }
    this.review();
  };
}
