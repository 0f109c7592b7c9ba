import {
  ASIDE_HEAD_BYTES,
  ASIDE_TYPE,
  type Aside,
  asideLengths,
  type Box,
  packAside,
  unpackAside,
} from "@baseimage-gui/protocol";
import RFB from "@novnc/novnc";

type Listener<Message = Aside> = (aside: Message, body: Uint8Array, client: AsideClient) => void;

const listeners = new Map<string, Listener>();

/** Takes the asides of these types, on every connection. Only our own server sends any. */
export function onAside<Message extends Aside>(types: Message["type"][], listener: Listener<Message>): void {
  for (const type of types) listeners.set(type, listener as Listener);
}

/** noVNC, with what features need of it: their asides (see packages/common/protocol), and a way into its picture. */
export class AsideClient extends RFB {
  /** Another server would hang up, so send these only after one has come. */
  sendAside<Message extends Aside>(aside: Message, body?: Uint8Array): void {
    this._sock.sQpushBytes(packAside(aside, body));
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

  protected override _normalMsg(): boolean {
    const socket = this._sock;
    if (this._FBU.rects > 0 || socket.rQpeek8() !== ASIDE_TYPE) return super._normalMsg();
    if (socket.rQwait("aside", ASIDE_HEAD_BYTES)) return false;
    const [json, body] = asideLengths(socket.rQpeekBytes(ASIDE_HEAD_BYTES, false));
    if (socket.rQwait("aside", ASIDE_HEAD_BYTES + json + body)) return false;
    const [aside, bytes] = unpackAside(socket.rQshiftBytes(ASIDE_HEAD_BYTES + json + body));
    try {
      listeners.get(aside.type)?.(aside, bytes, this);
    } catch (error) {
      // A feature's failure must not stop the screen.
      reportError(error);
    }
    return true;
  }
}
