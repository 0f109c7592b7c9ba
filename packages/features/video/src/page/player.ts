import { type ChannelClient, onMessage } from "@baseimage-gui/page";
import { isSameBox, type Size } from "@baseimage-gui/protocol";
import type { Film, Pointer, Showing, Wish } from "../protocol.ts";
import type { Decoder, Method } from "./decoder.ts";
import { mediaSource } from "./media-source.ts";
import { webCodecs } from "./web-codecs.ts";

/** A decoder that is busy and shows nothing for this long has failed without saying so. */
const STUCK_MS = 1500;

/** Plays the video of one connection. A method that fails is followed by the next, and the last by VNC. */
class Player {
  readonly #client: ChannelClient;
  readonly #methods: Method[] = [webCodecs, mediaSource].filter((method) => method.isOffered());
  #film: Film | undefined;
  #decoder: Decoder | undefined;
  #wish: Wish["wish"] = "stop";
  /** The frames that the decoder was given, and those that it is done with. */
  #given = 0;
  #shown = 0;
  #watchdog: number | undefined;
  #cursor: HTMLCanvasElement | undefined;
  #pointer: Pointer | undefined;

  constructor(client: ChannelClient) {
    this.#client = client;
  }

  /** Tells the server if the wish has changed. */
  readonly review = (): void => {
    const [method] = this.#methods;
    if (!method || document.hidden) this.#stop();
    else this.#say(this.#given - this.#shown > method.depth ? "busy" : "play");
  };

  take(message: Showing, body: Uint8Array): void {
    if (message.type === "videoCursor") this.#setCursor(message, body);
    else if (message.type === "videoFrame") this.#decode(message, body);
    else {
      const film = message.type === "videoArea" ? message : undefined;
      if (!film || !this.#film || !isSameBox(film.box, this.#film.box)) this.closeDecoder();
      this.#film = film;
      this.review();
    }
  }

  closeDecoder(): void {
    this.#decoder?.close();
    this.#decoder = undefined;
    this.#given = this.#shown = 0;
    clearTimeout(this.#watchdog);
  }

  #say(wish: Wish["wish"]): void {
    if (wish === this.#wish) return;
    this.#wish = wish;
    this.#client.sendMessage<Wish>({ type: "videoWish", wish });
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
    this.#pointer = frame.pointer;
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
    if (!this.#film) return;
    const { box, parts } = this.#film;
    this.#shown = count + 1;
    try {
      this.#client.paint(parts, (context) => {
        context.drawImage(picture, box.x, box.y, box.width, box.height);
        if (this.#cursor && this.#pointer) context.drawImage(this.#cursor, this.#pointer.x, this.#pointer.y);
      });
    } catch (error) {
      this.#fail(error);
    }
    this.review();
  };

  #setCursor({ width, height }: Size, pixels: Uint8Array): void {
    this.#cursor = width * height > 0 ? Object.assign(document.createElement("canvas"), { width, height }) : undefined;
    this.#cursor?.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(pixels), width, height), 0, 0);
  }
}

export function startPlayer(client: ChannelClient): void {
  const player = new Player(client);
  onMessage<Showing>(["videoArea", "videoFrame", "videoCursor", "videoEnd"], (message, body, from) => {
    if (from === client) player.take(message, body);
  });
  document.addEventListener("visibilitychange", player.review);
  client.addEventListener("disconnect", () => {
    document.removeEventListener("visibilitychange", player.review);
    player.closeDecoder();
  });
  player.review();
}
