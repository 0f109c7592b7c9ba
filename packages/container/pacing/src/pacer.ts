import { EventEmitter } from "node:events";
import {
  type Box,
  CHANNEL_MESSAGE_TYPE,
  type ChannelMessage,
  packMessage,
  unpackMessage,
} from "@baseimage-gui/protocol";
import { encodingsIn, FENCE_REQUEST, MessageType } from "@baseimage-gui/rfb/client-messages";
import { refuse } from "@baseimage-gui/rfb/client-shapes";
import { BandwidthEstimator, type Delivery } from "./bandwidth-estimator.ts";
import { ClientReader } from "./client-reader.ts";
import { Motion } from "./motion.ts";
import { Requests, TURN_MS } from "./requests.ts";
import { ServerReader, type Update } from "./server-reader.ts";

/** While something moves and a picture takes the link longer than this, JPEG's quality is lowered. */
const SLOW_PICTURE_MS = 70;
const MOST_QUALITY_REDUCTION = 4;

interface Events {
  message: [message: ChannelMessage & Record<string, unknown>, body: Uint8Array];
  delivery: [Delivery];
  /** For each picture of a part that keeps changing and has many colours. */
  motion: [];
  /** Nothing is withheld any more. */
  resize: [];
  close: [];
}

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
  readonly #requests = new Requests(this.bandwidth, (message) => this.#ownMessages.push(message));
  readonly #motion = new Motion();
  readonly #toServer: (bytes: Buffer) => void;
  readonly #toViewer: (bytes: Buffer) => void;
  #passing: Buffer[] = [];
  #ownMessages: Buffer[] = [];
  #messages: Buffer[] = [];
  #fences = 0;
  #turn: NodeJS.Timeout | undefined;

  readonly #client = new ClientReader(
    (message) => this.#takeFromViewer(message),
    (bytes) => {
      this.#passing.push(bytes);
      this.#joinOwnMessages();
    },
  );
  readonly #server = new ServerReader({
    onInit: ({ width, height }) => this.#requests.setSize(width, height),
    onUpdate: (update) => this.#noteUpdate(update),
    onFence: (message) => {
      this.#fences++;
      message.writeUInt8(0, 4);
      this.#ownMessages.push(message);
    },
  });

  constructor(toServer: (bytes: Buffer) => void, toViewer: (bytes: Buffer) => void) {
    super();
    this.#toServer = toServer;
    this.#toViewer = toViewer;
    this.once("close", () => clearTimeout(this.#turn));
  }

  /** Throws if the viewer is to be dropped. */
  fromViewer(bytes: Buffer): void {
    if (this.bandwidth.isIgnored) refuse("it answers no fences");
    this.#client.read(bytes);
    this.#proceed();
  }

  /** For each piece that has just been sent on to the viewer. */
  noteFromServer(bytes: Buffer): void {
    this.#fences = 0;
    this.#server.read(bytes);
    this.bandwidth.noteSent(bytes.length, this.#fences, true, performance.now());
    this.#sendMessages();
    this.#proceed();
  }

  /** Nothing limits these: look at `link` before sending a large one. */
  sendMessage<Message extends ChannelMessage>(message: Message, body?: Uint8Array): void {
    this.#messages.push(Buffer.concat([packMessage(message, body), FENCE_REQUEST]));
    this.#sendMessages();
  }

  /** The page gets these parts of the screen in another way. With `exact`, that box is then sent without any loss. */
  withhold(parts: Box[], exact?: Box): void {
    this.#requests.withhold(parts);
    this.#requests.qualityReduction = 0;
    if (exact) this.#requests.makeExact(exact);
    this.#proceed();
  }

  #takeFromViewer(message: Buffer): void {
    const [type, isIncremental] = message;
    if (type === CHANNEL_MESSAGE_TYPE) this.emit("message", ...unpackMessage(message));
    else if (type === MessageType.setEncodings) {
      this.#requests.offer(encodingsIn(message));
      this.#joinOwnMessages();
    } else if (type === MessageType.fence && message.readInt32BE(4) >= 0) {
      const delivery = this.bandwidth.noteAnswer(performance.now());
      if (delivery) this.emit("delivery", delivery);
    } else if (type === MessageType.setPixelFormat && (message[4] !== 32 || message[5] !== 24)) {
      refuse("it chose a pixel format that our page does not use");
    } else if (type !== MessageType.requestUpdate || !isIncremental) this.#passing.push(message);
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

  #sendMessages(): void {
    if (!this.#server.isBetweenMessages) return;
    for (const message of this.#messages.splice(0)) {
      this.#toViewer(message);
      this.bandwidth.noteSent(message.length, 1, false, performance.now());
    }
  }

  #joinOwnMessages(): void {
    if (this.#client.isBetweenMessages) this.#passing.push(...this.#ownMessages.splice(0));
  }

  /** All goes in one write, because the server answers what it has read before it reads on. */
  #proceed(): void {
    if (this.#server.isBetweenMessages) this.#requests.proceed(performance.now());
    clearTimeout(this.#turn);
    if (this.#requests.hasStripWaiting && this.bandwidth.hasRoomForScreen) {
      this.#turn = setTimeout(() => this.#proceed(), TURN_MS);
    }
    this.#joinOwnMessages();
    if (this.#passing.length > 0) this.#toServer(Buffer.concat(this.#passing.splice(0)));
  }
}
