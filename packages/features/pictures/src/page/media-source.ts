import type { Method } from "./decoder.ts";
import { webmFrame, webmHead } from "./webm.ts";

const TYPE = 'video/webm; codecs="vp8"';
/** Frames are said to be shorter than they are, so that the element is always at the newest, waiting for the next. */
const FRAME_MS = 20;

/** For plain HTTP: a video element plays the frames as WebM. */
export const mediaSource: Method = {
  isOffered: () => typeof MediaSource === "function" && MediaSource.isTypeSupported(TYPE),
  depth: 12,
  open(size, { onPicture, onError }) {
    const source = new MediaSource();
    const video = Object.assign(document.createElement("video"), { muted: true, playsInline: true });
    const head = webmHead(size, FRAME_MS);
    const waiting: ((buffer: SourceBuffer) => void)[] = [(buffer) => buffer.appendBuffer(head)];
    const closed = new AbortController();
    const { signal } = closed;
    let buffer: SourceBuffer | undefined;
    let [count, keyFrameMs] = [0, 0];

    function feed(): void {
      try {
        if (buffer && !buffer.updating) waiting.shift()?.(buffer);
      } catch (error) {
        onError(error);
      }
    }
    function show(_now: number, { mediaTime }: VideoFrameCallbackMetadata): void {
      if (signal.aborted) return;
      video.requestVideoFrameCallback(show);
      onPicture(video, Math.round((1000 * mediaTime) / FRAME_MS));
    }
    function begin(): void {
      buffer = source.addSourceBuffer(TYPE);
      buffer.addEventListener("updateend", feed, { signal });
      feed();
    }

    source.addEventListener("sourceopen", begin, { signal, once: true });
    video.addEventListener("error", () => onError(video.error?.message), { signal });
    video.requestVideoFrameCallback(show);
    video.src = URL.createObjectURL(source);
    video.play().catch((error) => signal.aborted || onError(error));
    return {
      decode(frame, isKey) {
        const timeMs = FRAME_MS * count++;
        const cluster = webmFrame(frame, isKey, timeMs);
        waiting.push((buffer) => buffer.appendBuffer(cluster));
        if (isKey) {
          // The browser would keep all that it has played. It removes frames up to the next key frame.
          const playedMs = keyFrameMs - FRAME_MS;
          if (playedMs > 0) waiting.push((buffer) => buffer.remove(0, playedMs / 1000));
          keyFrameMs = timeMs;
        }
        feed();
      },
      close() {
        closed.abort();
        URL.revokeObjectURL(video.src);
        video.removeAttribute("src");
        video.load();
      },
    };
  },
};
