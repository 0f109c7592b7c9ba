import {
  CHANNEL_HEAD_BYTES,
  CHANNEL_MESSAGE_TYPE,
  type ChannelMessage,
  messageLengths,
  PART_BYTES,
  packMessage,
  type Reply,
  unpackMessage,
} from "@baseimage-gui/protocol";
import RFB from "@novnc/novnc";
import { inTurn } from "../input/order.ts";
import { RequestError } from "./request-error.ts";
import { Surface } from "./surface.ts";

type Listener<Message = ChannelMessage> = (message: Message, body: Uint8Array, client: ChannelClient) => void;

type Outcome = Omit<Reply, "error"> & { error?: RequestError["code"] };

/** The parts are those of the reply's body. */
export type Answer<Result> = Result & { parts: Uint8Array<ArrayBuffer>[] };

const [FENCE_TYPE, FENCE_BYTES, FENCE_REQUEST_FLAG] = [248, 9, 0x80];

const listeners = new Map<string, Listener>();

/** Takes the messages of these types, on every connection. Only our own server sends any. */
export function onMessage<Message extends ChannelMessage>(types: Message["type"][], listener: Listener<Message>): void {
  for (const type of types) listeners.set(type, listener as Listener);
}

/** noVNC, with what features need of it: their messages (see packages/common/protocol), its picture and its mouse. */
export class ChannelClient extends RFB {
  readonly surface = new Surface(this._display);
  #isPaused = false;
  #takeButtons: ((buttons: number) => void) | undefined;
  #lastMouse = { x: 0, y: 0, buttons: 0 };
  readonly #requests = new Map<unknown, (reply: Outcome, body: Uint8Array<ArrayBuffer>) => void>();
  #lastRequestId = 0;

  constructor(...details: ConstructorParameters<typeof RFB>) {
    super(...details);
    this.addEventListener("disconnect", () => this.#abandonRequests());
  }

  get canvas(): HTMLCanvasElement {
    return this._canvas;
  }

  /** Another server would hang up, so send these only after one has come. */
  sendMessage<Message extends ChannelMessage>(message: Message, body: Uint8Array = new Uint8Array()): void {
    inTurn(() => this.#send(message, body));
  }

  #send(message: ChannelMessage, body: Uint8Array): void {
    if (this._rfbConnectionState !== "connected") return;
    let rest = body;
    for (; rest.length > PART_BYTES; rest = rest.subarray(PART_BYTES)) {
      this._sock.sQpushBytes(packMessage({ type: message.type, isPart: true }, rest.subarray(0, PART_BYTES)));
    }
    this._sock.sQpushBytes(packMessage(message, rest));
    this._sock.flush();
  }

  /** Resolves once the server has carried the message out, and rejects with a `RequestError` if it has not. */
  ask<Result = object, Message extends ChannelMessage = ChannelMessage>(
    message: Message,
    body?: Uint8Array,
  ): Promise<Answer<Result>> {
    const requestId = ++this.#lastRequestId;
    const parts: Uint8Array<ArrayBuffer>[] = [];
    return new Promise((resolve, reject) => {
      this.#requests.set(requestId, ({ isPart, result, error }, part) => {
        parts.push(part);
        if (isPart) return;
        this.#requests.delete(requestId);
        if (error) reject(new RequestError(error));
        else resolve({ ...(result as Result), parts });
      });
      if (this._rfbConnectionState === "connected") this.sendMessage({ ...message, requestId }, body);
      else this.#abandonRequests();
    });
  }

  #abandonRequests(): void {
    for (const take of this.#requests.values()) take({ type: "reply", error: "lost" }, new Uint8Array());
  }

  /** Reads nothing more from the server until this is done, but for fences, which thus measure the link alone. */
  pauseUntil(work: Promise<unknown>): void {
    this.#isPaused = true;
    void work.finally(() => {
      this.#isPaused = false;
      if (this._rfbConnectionState === "connected" && !this._sock.rQwait("message", 1)) this._handleMessage();
    });
  }

  /** The pixel of the remote screen at this point of the window. Undefined beside the picture, and on a control. */
  pointAt(clientX: number, clientY: number): { x: number; y: number } | undefined {
    if (document.elementFromPoint(clientX, clientY) !== this._canvas) return undefined;
    const { left, top } = this._canvas.getBoundingClientRect();
    return { x: this._display.absX(Math.max(clientX - left, 0)), y: this._display.absY(Math.max(clientY - top, 0)) };
  }

  /** While there is a taker, VNC hears nothing of the mouse, and the taker gets the buttons in VNC's mask. */
  divertButtons(take: ((buttons: number) => void) | undefined): void {
    const { x, y, buttons } = this.#lastMouse;
    if (buttons !== 0) this._sendMouse(x, y, 0);
    this.#takeButtons = take;
  }

  protected override _sendMouse(x: number, y: number, buttons: number): void {
    if (this.#takeButtons) this.#takeButtons(buttons);
    else {
      this.#lastMouse = { x, y, buttons };
      super._sendMouse(x, y, buttons);
    }
  }

  /** The relay asks the X server for fences of its own. noVNC would fail at the answers, which come here too. */
  protected override _handleServerFenceMsg(): boolean {
    if (this._sock.rQwait("fence", FENCE_BYTES - 1, 1)) return false;
    if ((this._sock.rQpeekBytes(4, false)[3] ?? 0) & FENCE_REQUEST_FLAG) return super._handleServerFenceMsg();
    this._sock.rQshiftBytes(FENCE_BYTES - 1);
    return true;
  }

  protected override _normalMsg(): boolean {
    const socket = this._sock;
    if (this.#isPaused && socket.rQpeek8() !== FENCE_TYPE) return false;
    if (this._FBU.rects > 0 || socket.rQpeek8() !== CHANNEL_MESSAGE_TYPE) return super._normalMsg();
    if (socket.rQwait("message", CHANNEL_HEAD_BYTES)) return false;
    const [json, body] = messageLengths(socket.rQpeekBytes(CHANNEL_HEAD_BYTES, false));
    if (socket.rQwait("message", CHANNEL_HEAD_BYTES + json + body)) return false;
    const [message, bytes] = unpackMessage(socket.rQshiftBytes(CHANNEL_HEAD_BYTES + json + body));
    try {
      if (message.type === "reply") this.#requests.get(message.requestId)?.(message as Reply, bytes.slice());
      else listeners.get(message.type)?.(message, bytes, this);
    } catch (error) {
      // A feature's failure must not stop the screen.
      reportError(error);
    }
    return true;
  }
}
