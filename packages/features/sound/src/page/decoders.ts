import { OpusDecoder } from "opus-decoder";

export interface Decoder {
  codec: "opus" | "pcm";
  /** The samples of each channel. */
  decode(frame: ArrayBuffer): Float32Array[];
}

const pcm: Decoder = {
  codec: "pcm",
  decode(frame) {
    const view = new DataView(frame);
    const length = frame.byteLength / 4;
    return [0, 2].map((offset) =>
      Float32Array.from({ length }, (_, at) => view.getInt16(at * 4 + offset, true) / 0x8000),
    );
  },
};

/** WebAssembly decodes Opus, because a browser offers its own decoder only over HTTPS. */
export async function chooseDecoder(): Promise<Decoder> {
  try {
    // The library never settles where WebAssembly is switched off or forbidden, so the empty module is tried first.
    await WebAssembly.compile(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0));
    const opus = new OpusDecoder({ channels: 2 });
    await opus.ready;
    return { codec: "opus", decode: (frame) => opus.decodeFrame(new Uint8Array(frame)).channelData };
  } catch {
    return pcm;
  }
}
