import type { ChannelClient } from "@baseimage-gui/page";
import type { Box, Size } from "@baseimage-gui/protocol";
import { decompress } from "fzstd";
import type { Painting, PicturesWish, Pointer } from "../protocol.ts";
import { readSteps, TILE } from "../steps.ts";
import { concatenate } from "./concatenate.ts";
import { KeptTiles } from "./kept-tiles.ts";

/** All that comes from the server waits for a JPEG, so one that is never decoded must not stop it for good. */
const DECODING_LIMIT_MS = 10_000;

function decodeJpegs(bytes: Uint8Array, lengths: number[]): Promise<ImageBitmap[]> {
  let at = 0;
  const decoded = lengths.map((length) => {
    at += length;
    return createImageBitmap(new Blob([bytes.slice(at - length, at)], { type: "image/jpeg" }));
  });
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("A JPEG is not decoded in time.")), DECODING_LIMIT_MS);
    Promise.all(decoded)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Paints the encoder's pictures on one connection. After a failure, it asks for VNC's. */
export class Painter {
  /** The parts of the screen that are left to the film. */
  withheld: Box[] = [];
  readonly #client: ChannelClient;
  readonly #tiles = new KeptTiles(() => this.#fail("The browser has lost the tiles that it kept."));
  #wish: PicturesWish["wish"] | undefined;
  #parts: Uint8Array[] = [];
  #pointer: { shape?: HTMLCanvasElement; at?: Pointer } = {};

  constructor(client: ChannelClient) {
    this.#client = client;
  }

  /** Tells the server if the wish has changed. */
  review(): void {
    this.#say(document.hidden ? "pause" : "paint");
  }

  take(message: Painting, body: Uint8Array): void {
    try {
      if (message.type === "picturesEnd") this.#end();
      else if (this.#wish === "failed") return;
      else if (message.type === "picturePart") this.#parts.push(body);
      else if (message.type === "picture")
        this.#decode(concatenate([...this.#parts.splice(0), body]), message.jpegLengths);
      else if (message.type === "pointer") this.#showPointer({ at: message.at });
      else this.#showPointer({ shape: toCanvas(message, body) });
    } catch (error) {
      this.#fail(error);
    }
  }

  #say(wish: PicturesWish["wish"]): void {
    if (wish === this.#wish || this.#wish === "failed") return;
    this.#wish = wish;
    this.#client.sendMessage<PicturesWish>({ type: "picturesWish", wish });
  }

  #fail(error: unknown): void {
    console.warn("A picture could not be painted. The screen goes on over VNC.", error);
    this.#say("failed");
  }

  #end(): void {
    [this.withheld, this.#parts] = [[], []];
    this.#tiles.clear();
    this.#showPointer({ at: undefined });
  }

  #showPointer(change: { shape?: HTMLCanvasElement; at?: Pointer }): void {
    const { shape, at } = Object.assign(this.#pointer, change);
    this.#client.surface.setOverlay(shape && at && { picture: shape, ...at });
  }

  #decode(bytes: Uint8Array, jpegLengths: number[]): void {
    const { surface } = this.#client;
    const stepsLength = jpegLengths.reduce((rest, length) => rest - length, bytes.length);
    const jpegs = jpegLengths.length > 0 ? decodeJpegs(bytes.subarray(stepsLength), jpegLengths) : undefined;
    const decoded = readSteps(decompress(bytes.subarray(0, stepsLength)));
    const { pendingDrawing } = surface;
    if (!jpegs && !pendingDrawing) return void this.#paint(decoded, []);
    const painted = Promise.all([jpegs, pendingDrawing]).then(([bitmaps = []]) => {
      this.#paint(decoded, bitmaps);
      for (const bitmap of bitmaps) bitmap.close();
    });
    this.#client.pauseUntil(painted.catch((error) => this.#fail(error)));
  }

  #paint({ steps, pixels }: ReturnType<typeof readSteps>, jpegs: ImageBitmap[]): void {
    const { withheld, keeps, moves, restores, fills, coarse, exact } = steps;
    this.withheld = withheld ?? this.withheld;
    const restored = restores.map(([column, row]) => ({ x: column * TILE, y: row * TILE, width: TILE, height: TILE }));
    this.#client.surface.draw([...moves, ...restored, ...fills, ...coarse, ...exact], (context) => {
      context.imageSmoothingEnabled = false;
      for (const tile of keeps) this.#tiles.keep(context, tile);
      for (const { x, y, width, height, dx, dy } of moves)
        context.drawImage(context.canvas, x + dx, y + dy, width, height, x, y, width, height);
      for (const tile of restores) this.#tiles.restore(context, tile);
      for (const { x, y, width, height, colour } of fills) {
        context.fillStyle = `#${colour.toString(16).padStart(6, "0")}`;
        context.fillRect(x, y, width, height);
      }
      for (const [index, box] of coarse.entries()) {
        for (const { x, y, width, height } of box.parts)
          context.drawImage(jpegs[index] as ImageBitmap, x - box.x, y - box.y, width, height, x, y, width, height);
      }
      for (const [index, { x, y, width }] of exact.entries())
        context.putImageData(new ImageData(pixels[index] as Uint8ClampedArray<ArrayBuffer>, width), x, y);
    });
  }
}

function toCanvas({ width, height }: Size, pixels: Uint8Array): HTMLCanvasElement | undefined {
  if (width * height === 0) return undefined;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(pixels), width, height), 0, 0);
  return canvas;
}
