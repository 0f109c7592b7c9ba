import { EventEmitter } from "node:events";
import type { Box } from "@baseimage-gui/protocol";
import { refuse } from "@baseimage-gui/rfb";
import { encodingsIn, FENCE_REQUEST, MessageType } from "@baseimage-gui/rfb/client-messages";
import { BandwidthEstimator, type Delivery } from "./bandwidth-estimator.ts";
import { Motion } from "./motion.ts";
import { Requests, TURN_MS } from "./requests.ts";
import { ServerReader, type Update } from "./server-reader.ts";

/** While something moves and a picture takes the link longer than this, JPEG's quality is lowered. */
const SLOW_PICTURE_MS = 70;
const MOST_QUALITY_REDUCTION = 4;

interface Events {
  delivery: [Delivery];
  /** For each picture of a part that keeps changing and has many colours. */
  motion: [];
  /** Nothing is withheld any more. */
  resize: [];
}

const isRequest = (fence: Buffer): boolean => fence.readInt32BE(4) < 0;

/**
 * Stands between our page and the X server, and takes over the flow of pictures. TigerVNC would send them by itself,
 * but it spins while an answer to one of its fences is overdue (Congestion::getUncongestedETA gives 0, and a timer is
 * set to that), and it can leave out no part of the screen. So its fences are answered here at once, the page's
 * answers to them measure the link, and the next picture is asked for whenever the link has room.
 */
export class Pacer extends EventEmitter<Events> {
  readonly bandwidth = new BandwidthEstimator();
  /** Without one, the server draws the pointer into its pictures, as it does while someone else moves it. */
  hasCursor = true;
  readonly #requests = new Requests(this.bandwidth, (message) => this.#toServer(message));
  readonly #motion = new Motion();
  readonly #toServer: (bytes: Buffer) => void;
  /** What `insert` holds until the server's message has ended. */
  readonly #insertions: (() => void)[] = [];
  readonly #awaitingViewer: (() => void)[] = [];
  readonly #awaitingServer: (() => void)[] = [];
  #fences = 0;
  #turn: NodeJS.Timeout | undefined;

  readonly #server = new ServerReader({
    onInit: ({ width, height }) => this.#requests.setSize(width, height),
    onUpdate: (update) => this.#noteUpdate(update),
    onFence: (message) => {
      if (!isRequest(message)) return this.#awaitingServer.shift()?.();
      this.#fences++;
      message.writeUInt8(0, 4);
      this.#toServer(message);
    },
  });

  /** `toServer` has to join what it gets in one turn, because the server answers what it has read before it reads on. */
  constructor(toServer: (bytes: Buffer) => void) {
    super();
    this.#toServer = toServer;
  }

  /** For each whole message. Throws if the viewer is to be dropped. */
  fromViewer(message: Buffer): void {
    if (this.bandwidth.isIgnored) refuse("it answers no fences");
    const [type, isIncremental] = message;
    if (type === MessageType.setEncodings) this.#requests.offer(encodingsIn(message));
    else if (type === MessageType.fence) {
      if (isRequest(message)) refuse("it sent a fence of its own");
      const delivery = this.bandwidth.noteAnswer(performance.now());
      if (delivery?.isScreen === false) this.#awaitingViewer.shift()?.();
      if (delivery) this.emit("delivery", delivery);
    } else if (type === MessageType.setPixelFormat && (message[4] !== 32 || message[5] !== 24)) {
      refuse("it chose a pixel format that our page does not use");
    } else if (type !== MessageType.requestUpdate || !isIncremental) this.#toServer(message);
    this.#proceed();
  }

  /** For each piece that has just been sent on to the viewer. */
  noteFromServer(bytes: Buffer): void {
    this.#fences = 0;
    this.#server.read(bytes);
    this.bandwidth.noteSent(bytes.length, this.#fences, true, performance.now());
    this.#sendInsertions();
    this.#proceed();
  }

  /** Has `send` put a message between two of the server's. Resolves once the page has read it, or has left. */
  insert(message: Uint8Array, send: (bytes: Buffer) => void): Promise<void> {
    const bytes = Buffer.concat([message, FENCE_REQUEST]);
    this.#insertions.push(() => {
      send(bytes);
      this.bandwidth.noteSent(bytes.length, 1, false, performance.now());
    });
    this.#sendInsertions();
    return new Promise((resolve) => this.#awaitingViewer.push(resolve));
  }

  /** Resolves once the server has carried out all that it was sent, or the page has left. The page sees the answer too. */
  syncWithServer(): Promise<void> {
    this.#requests.tellEncodings();
    this.#toServer(FENCE_REQUEST);
    return new Promise((resolve) => this.#awaitingServer.push(resolve));
  }

  get screen(): Box {
    return this.#requests.screen;
  }

  /** The page gets these parts of the screen in another way. With `exact`, that box is then sent without any loss. */
  withhold(parts: Box[], exact?: Box): void {
    this.#requests.withhold(parts);
    this.#requests.qualityReduction = 0;
    if (exact) this.#requests.makeExact(exact);
    this.#proceed();
  }

  close(): void {
    clearTimeout(this.#turn);
    for (const resolve of [...this.#awaitingViewer, ...this.#awaitingServer]) resolve();
  }

  #noteUpdate(update: Update): void {
    this.hasCursor = update.hasCursor ?? this.hasCursor;
    if (update.size && this.#requests.setSize(update.size.width, update.size.height)) this.emit("resize");
    this.#requests.noteUpdate(update);
    const isMoving = this.#motion.note(update, performance.now());
    if (isMoving === false) this.#requests.qualityReduction = 0;
    if (!isMoving) return;
    if (update.lossyBytes > SLOW_PICTURE_MS * this.bandwidth.bytesPerMs)
      this.#requests.qualityReduction = MOST_QUALITY_REDUCTION;
    this.emit("motion");
  }

  #sendInsertions(): void {
    if (this.#server.isBetweenMessages) for (const send of this.#insertions.splice(0)) send();
  }

  #proceed(): void {
    if (this.#server.isBetweenMessages) this.#requests.proceed(performance.now());
    clearTimeout(this.#turn);
    if (this.#requests.hasStripWaiting && this.bandwidth.hasRoomForScreen) {
      this.#turn = setTimeout(() => this.#proceed(), TURN_MS);
    }
  }
}
