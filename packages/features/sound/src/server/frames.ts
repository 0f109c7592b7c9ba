import { FRAME_BYTES } from "../protocol.ts";

const SILENCE = Buffer.alloc(FRAME_BYTES);
/** The codec's overlap needs a frame to ring out, and a short rest in music should not make the player start anew. */
export const TRAILING_FRAMES = 10;

/** Cuts recorded bytes into frames, and leaves out those of a silence. */
export class FrameCutter {
  private rest = Buffer.alloc(0);
  private silentFrames = TRAILING_FRAMES;

  push(bytes: Buffer): Buffer[] {
    const frames: Buffer[] = [];
    this.rest = Buffer.concat([this.rest, bytes]);
    for (; this.rest.length >= FRAME_BYTES; this.rest = this.rest.subarray(FRAME_BYTES)) {
      const frame = this.rest.subarray(0, FRAME_BYTES);
      this.silentFrames = frame.equals(SILENCE) ? this.silentFrames + 1 : 0;
      if (this.silentFrames <= TRAILING_FRAMES) frames.push(frame);
    }
    return frames;
  }
}
