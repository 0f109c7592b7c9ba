import {
  type Box,
  CHANNEL_HEAD_BYTES,
  CHANNEL_MESSAGE_TYPE,
  type ChannelMessage,
  messageLengths,
  packMessage,
  unpackMessage,
} from "@baseimage-gui/protocol";
import RFB from "@novnc/novnc";

type Listener<Message = ChannelMessage> = (message: Message, body: Uint8Array, client: ChannelClient) => void;

const listeners = new Map<string, Listener>();

/** Takes the messages of these types, on every connection. Only our own server sends any. */
export function onMessage<Message extends ChannelMessage>(types: Message["type"][], listener: Listener<Message>): void {
  for (const type of types) listeners.set(type, listener as Listener);
}

/** noVNC, with what features need of it: their messages (see packages/common/protocol), its picture and its mouse. */
export class ChannelClient extends RFB {
  #takeButtons: ((buttons: number) => void) | undefined;
  #lastMouse = { x: 0, y: 0, buttons: 0 };

  get canvas(): HTMLCanvasElement {
    return this._canvas;
  }

  /** Another server would hang up, so send these only after one has come. */
  sendMessage<Message extends ChannelMessage>(message: Message, body?: Uint8Array): void {
    this._sock.sQpushBytes(packMessage(message, body));
    this._sock.flush();
  }

  /** Draws into these parts of the remote screen, so that it is scaled, clipped and painted over like the rest. */
  paint(parts: Box[], draw: (context: CanvasRenderingContext2D) => void): void {
    const context = this._display._drawCtx;
    context.save();
    try {
      context.beginPath();
      for (const { x, y, width, height } of parts) {
        context.rect(x, y, width, height);
        this._display._damage(x, y, width, height);
      }
      context.clip();
      draw(context);
    } finally {
      context.restore();
    }
    this._display.flip();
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

  protected override _normalMsg(): boolean {
    const socket = this._sock;
    if (this._FBU.rects > 0 || socket.rQpeek8() !== CHANNEL_MESSAGE_TYPE) return super._normalMsg();
    if (socket.rQwait("message", CHANNEL_HEAD_BYTES)) return false;
    const [json, body] = messageLengths(socket.rQpeekBytes(CHANNEL_HEAD_BYTES, false));
    if (socket.rQwait("message", CHANNEL_HEAD_BYTES + json + body)) return false;
    const [message, bytes] = unpackMessage(socket.rQshiftBytes(CHANNEL_HEAD_BYTES + json + body));
    try {
      listeners.get(message.type)?.(message, bytes, this);
    } catch (error) {
      // A feature's failure must not stop the screen.
      reportError(error);
    }
    return true;
  }
}
