// Each message to a listener is one frame: an Opus packet, or signed 16-bit little-endian samples.
export const SAMPLE_RATE = 48_000;
export const CHANNELS = 2;
export const FRAME_MS = 20;
export const FRAME_BYTES = (SAMPLE_RATE / 1000) * FRAME_MS * CHANNELS * 2;
