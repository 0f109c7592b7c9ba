import { EventEmitter } from "node:events";
import type { Box } from "@baseimage-gui/protocol";
import { refuse } from "@baseimage-gui/rfb";
import { encodingsIn, FENCE_REQUEST, MessageType } from "@baseimage-gui/rfb/client-messages";
import { BandwidthEstimator, type Cargo, type Delivery } from "./bandwidth-estimator.ts";
import { QUALITY_REDUCTION } from "./encodings.ts";
import { Motion } from "./motion.ts";
import { Requests } from "./requests.ts";
import { ServerReader, type Update } from "./server-reader.ts";

/** While something moves and a picture takes the link longer than this, JPEG's quality is lowered. */
const SLOW_PICTURE_MS = 70;
/** A program may have hidden the pointer, and then no answer brings one. */
const CURSOR_RETRY_MS = 500;

interface Events {
  delivery: [Delivery];
  /** For each of the X server's updates, with its rectangles. `isMoving` if the page sees a large part keep changing. */
  update: [boxes: Box[], isMoving: boolean];
  /** VNC is no longer muted. */
  resize: [];
}

const isRequest = (fence: Buffer): boolean => fence.readInt32BE(4) < 0;

/**
 * Stands between our page and the X server, and takes over the flow of pictures. TigerVNC would send them by itself,
 * but it spins while an answer to one of its fences is overdue (Congestion::getUncongestedETA gives 0, and a timer is
 * set to that), and it cannot be muted. So its fences are answered here at once, the page's
 * answers to them measure the link, and the next picture is asked for whenever the link has room.
 */
export class Pacer extends EventEmitter<Events> {
  readonly bandwidth = new BandwidthEstimator();
  /** Without one, the server draws the pointer into its pictures, as it does while someone else moves it. */
  hasCursor = true;
  readonly #requests = new Requests(this.bandwidth, {
    send: (message) => this.#toServer(message),
    sync: (onAnswer) => this.#sync(onAnswer),
  });
  readonly #motion = new Motion();
  readonly #toServer: (bytes: Buffer) => void;
  /** What `insert` holds until the server's message has ended. */
  readonly #insertions: (() => void)[] = [];
  readonly #awaitingViewer: (() => void)[] = [];
  readonly #awaitingServer: (() => void)[] = [];
  #fences = 0;
  #askedForCursorAt = -Infinity;
  #turn: NodeJS.Timeout | undefined;

  readonly #server = new ServerReader({
    onInit: ({ width, height }) => this.#requests.setSize(width, height),
    onUpdate: (update) => this.#noteUpdate(update),
    isMuted: () => this.#requests.isMuted,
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
      if (delivery?.isMessage) this.#awaitingViewer.shift()?.();
      if (delivery) this.emit("delivery", delivery);
    } else if (type === MessageType.setPixelFormat && (message[4] !== 32 || message[5] !== 24)) {
      refuse("it chose a pixel format that our page does not use");
    } else if (type !== MessageType.requestUpdate || !isIncremental) this.#toServer(message);
    this.#proceed();
  }

  /** For each piece that the server sends. `forward` gets what the page is to get of it. */
  fromServer(bytes: Buffer, forward: (bytes: Buffer) => void): void {
    this.#fences = 0;
    const passed = this.#server.read(bytes);
    if (passed.length > 0) forward(passed);
    this.bandwidth.noteSent(passed.length, this.#fences, "vnc", performance.now());
    this.#sendInsertions();
    this.#proceed();
  }

  /** Has `send` put a message between two of the server's. Resolves once the page has read it, or has left. */
  insert(message: Uint8Array, cargo: Exclude<Cargo, "vnc">, send: (bytes: Buffer) => void): Promise<void> {
    const bytes = Buffer.concat([message, FENCE_REQUEST]);
    this.#insertions.push(() => {
      send(bytes);
      this.bandwidth.noteSent(bytes.length, 1, cargo, performance.now());
    });
    this.#sendInsertions();
    return new Promise((resolve) => this.#awaitingViewer.push(resolve));
  }

  /** Resolves once the server has carried out all that it was sent, or the page has left. The page sees the answer too. */
  syncWithServer(): Promise<void> {
    return new Promise((resolve) => this.#sync(resolve));
  }

  /** After each of the page's. TigerVNC gives a page the pointer back only if that moves, and not for a click in place. */
  notePointerEvent(): void {
    const now = performance.now();
    if (this.hasCursor || !this.#requests.isMuted || now - this.#askedForCursorAt < CURSOR_RETRY_MS) return;
    this.#askedForCursorAt = now;
    this.#requests.repeatEncodings();
  }

  get screen(): Box {
    return this.#requests.screen;
  }

  /** JPEG's level, from 0 to 9, that the page has asked for. */
  get quality(): number | undefined {
    return this.#requests.quality;
  }

  /**
   * For a page that is to get its pictures in another way: the X server's pixels are dropped from now on. Calls back
   * once the event `update` has named all that is drawn by now, with the parts of which the page has had only JPEG.
   */
  mute(onMuted: (inexact: Box[]) => void): void {
    this.#requests.mute(onMuted);
    this.#proceed();
  }

  /** While muted. Calls back once the server has forgotten all that is drawn by now, which the page has already. */
  catchUp(onCaughtUp: () => void): void {
    this.#requests.catchUp(onCaughtUp);
    this.#proceed();
  }

  /** VNC goes on with `stale`, and with all that was drawn since it was muted or has caught up. */
  unmute(stale: Box[]): void {
    this.#requests.unmute(stale);
    this.#proceed();
  }

  close(): void {
    clearTimeout(this.#turn);
    for (const resolve of [...this.#awaitingViewer, ...this.#awaitingServer]) resolve();
  }

  #sync(onAnswer: () => void): void {
    this.#requests.tellEncodings();
    this.#toServer(FENCE_REQUEST);
    this.#awaitingServer.push(onAnswer);
  }

  #noteUpdate(update: Update): void {
    const [requests, now] = [this.#requests, performance.now()];
    this.hasCursor = update.hasCursor ?? this.hasCursor;
    if (update.size && requests.setSize(update.size.width, update.size.height)) this.emit("resize");
    const isMoving = requests.isMuted ? undefined : this.#motion.note(update.boxes, now);
    if (isMoving === false) requests.qualityReduction = 0;
    if (isMoving && update.lossyBytes > SLOW_PICTURE_MS * this.bandwidth.bytesPerMs)
      requests.qualityReduction = QUALITY_REDUCTION;
    this.emit("update", update.boxes, isMoving === true);
    requests.noteUpdate(update, now);
  }

  #sendInsertions(): void {
    if (this.#server.isBetweenMessages) for (const send of this.#insertions.splice(0)) send();
  }

  #proceed(): void {
    clearTimeout(this.#turn);
    if (!this.#server.isBetweenMessages) return;
    this.#requests.proceed(performance.now());
    const { dueAt } = this.#requests;
    if (dueAt !== undefined) this.#turn = setTimeout(() => this.#proceed(), Math.max(1, dueAt - performance.now()));
  }
}
