import { createRequire } from "node:module";
import { CHANNELS, SAMPLE_RATE } from "../protocol.ts";

interface Encoder {
  ctl(request: number, value: number): void;
  encode(frame: Uint8Array): Uint8Array;
}

const CODEC = "/opt/base/lib/opus/codec.cjs";

// From opus_defines.h.
const SET_BITRATE = 4002;
const SET_VBR = 4006;
const SET_COMPLEXITY = 4010;

/** At a constant rate, so that no kind of sound takes more. */
const BITS_A_SECOND = 112_000;

export function createOpusEncoder(): (frame: Uint8Array) => Uint8Array {
  const { Encoder } = createRequire(CODEC)(CODEC);
  const encoder: Encoder = new Encoder({
    channels: CHANNELS,
    sample_rate: SAMPLE_RATE,
    application: "restricted_lowdelay",
  });
  encoder.ctl(SET_BITRATE, BITS_A_SECOND);
  encoder.ctl(SET_VBR, 0);
  encoder.ctl(SET_COMPLEXITY, 5);
  return (frame) => encoder.encode(frame);
}
