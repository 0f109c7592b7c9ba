import { type Codec, FRAME_MS, SAMPLE_RATE } from "../protocol.ts";

export type Send = (codec: Codec, frame: Uint8Array) => void;
export type Encode = (samples: Int16Array<ArrayBuffer>) => void;

const FORMAT = { sampleRate: SAMPLE_RATE, numberOfChannels: 1 };
const OPUS = { ...FORMAT, codec: "opus", bitrate: 64_000, opus: { frameDuration: FRAME_MS * 1000, complexity: 5 } };
/** An encoder that is further behind gets no more until it has caught up. */
const MOST_WAITING = 5;

async function hasOpus(): Promise<boolean> {
  try {
    return (await AudioEncoder.isConfigSupported(OPUS)).supported === true;
  } catch {
    return false;
  }
}

/** The browser's own Opus encoder, until `signal` is aborted. Where it has none, or that fails, samples go as they are. */
export async function createEncoder(send: Send, signal: AbortSignal): Promise<Encode> {
  const sendPlain: Encode = (samples) => send("pcm", new Uint8Array(samples.buffer));
  if (!(await hasOpus()) || signal.aborted) return sendPlain;
  const encoder = new AudioEncoder({
    output(chunk) {
      const packet = new Uint8Array(chunk.byteLength);
      chunk.copyTo(packet);
      send("opus", packet);
    },
    error: (error) => console.warn("The microphone's sound is sent uncompressed.", error),
  });
  encoder.configure(OPUS);
  signal.addEventListener("abort", () => encoder.state === "closed" || encoder.close());
  let frames = 0;
  return (samples) => {
    if (encoder.state === "closed") return sendPlain(samples);
    if (encoder.encodeQueueSize > MOST_WAITING) return;
    const timestamp = frames++ * FRAME_MS * 1000;
    const data = new AudioData({ ...FORMAT, format: "s16", numberOfFrames: samples.length, timestamp, data: samples });
    encoder.encode(data);
    data.close();
  };
}
