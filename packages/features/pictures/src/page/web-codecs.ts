import type { Method } from "./decoder.ts";

/** The encoder's planes are BT.601, made of the screen's own sRGB. Browsers would assume BT.709. */
const colorSpace = { matrix: "smpte170m", primaries: "bt709", transfer: "iec61966-2-1", fullRange: false } as const;

/** It has the least delay, but browsers offer it only on HTTPS and localhost. */
export const webCodecs: Method = {
  isOffered: () => typeof VideoDecoder === "function",
  depth: 4,
  open({ width, height }, { onPicture, onError }) {
    let count = 0;
    const decoder = new VideoDecoder({
      error: onError,
      output(picture) {
        try {
          onPicture(picture, picture.timestamp);
        } finally {
          picture.close();
        }
      },
    });
    decoder.configure({ codec: "vp8", codedWidth: width, codedHeight: height, colorSpace, optimizeForLatency: true });
    return {
      decode: (data, isKey) =>
        decoder.decode(new EncodedVideoChunk({ type: isKey ? "key" : "delta", timestamp: count++, data })),
      close: () => decoder.state !== "closed" && decoder.close(),
    };
  },
};
