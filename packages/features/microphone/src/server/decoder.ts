import { createRequire } from "node:module";
import { SAMPLE_RATE } from "../protocol.ts";

/** The sound feature's bundle. */
const CODEC = "/opt/base/lib/opus/codec.cjs";

/** Returns 16-bit samples, and throws on a packet that is not Opus. */
export type Decode = (packet: Uint8Array) => Uint8Array;

export function createOpusDecoder(): Decode {
  const { Decoder } = createRequire(CODEC)(CODEC);
  const decoder: { decode: Decode } = new Decoder({ channels: 1, sample_rate: SAMPLE_RATE });
  return (packet) => decoder.decode(packet);
}
