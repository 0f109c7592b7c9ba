// The messages between the server and the page. The sound has one channel.

export const SAMPLE_RATE = 48_000;
export const FRAME_MS = 20;
export const FRAME_SAMPLES = (SAMPLE_RATE / 1000) * FRAME_MS;
export const FRAME_BYTES = 2 * FRAME_SAMPLES;

export type Codec = "opus" | "pcm";

export type News =
  /** Whether an application records. It comes first, to each page that may speak, and again with every change. */
  | { type: "microphoneState"; isRecording: boolean }
  /** Another page has switched its microphone on, so this one's is off. */
  | { type: "microphoneTaken" };

export type Speech =
  /** `isResumed` says that the viewer did nothing: the page has connected again. `tab` stays the same through that. */
  | { type: "microphoneSwitch"; isOn: boolean; isResumed: boolean; tab: string }
  /** The body is one frame: an Opus packet, or signed 16-bit little-endian samples. */
  | { type: "microphoneFrame"; codec: Codec };
