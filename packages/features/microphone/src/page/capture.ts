import { claimAudioSession } from "@baseimage-gui/sound/audio-session";
import { createEncoder, type Send } from "./encoders.ts";
import worklet from "./worklet.ts?url";

/** Only the browser knows what its speakers play, and when. The rest is the application's choice, as with a local device. */
const PROCESSING = { echoCancellation: true, noiseSuppression: false, autoGainControl: false };

const START_LIMIT_MS = 10_000;

export interface Listeners {
  send: Send;
  /** The browser has opened the device. */
  onOpen(): void;
  /** The device was unplugged, or the permission was taken back. */
  onLoss(): void;
}

/** On a computer without speakers, Firefox neither starts a context nor says so. */
function resume(context: AudioContext): Promise<void> {
  return new Promise((resolve, reject) => {
    setTimeout(reject, START_LIMIT_MS, new DOMException("The context has not started.", "TimeoutError"));
    context.resume().then(resolve, reject);
  });
}

/** Holds the viewer's microphone until `signal` is aborted. Rejects with the browser's error. */
export async function capture({ send, onOpen, onLoss }: Listeners, signal: AbortSignal): Promise<void> {
  claimAudioSession("play-and-record", signal);
  const stream = await navigator.mediaDevices.getUserMedia({ audio: { channelCount: 1, ...PROCESSING } });
  const release = (): void => {
    for (const track of stream.getTracks()) track.stop();
  };
  // The viewer may have taken a while over the browser's question.
  if (signal.aborted) return release();
  signal.addEventListener("abort", release);
  for (const track of stream.getTracks()) track.addEventListener("ended", onLoss, { signal });
  onOpen();

  const context = new AudioContext({ latencyHint: "interactive" });
  signal.addEventListener("abort", () => context.close());
  const [encode] = await Promise.all([createEncoder(send, signal), context.audioWorklet.addModule(worklet)]);
  if (signal.aborted) return;
  const node = new AudioWorkletNode(context, "microphone", { channelCount: 1, channelCountMode: "explicit" });
  node.port.onmessage = ({ data }) => signal.aborted || encode(data);
  // The node puts out silence. A browser need not run one that leads nowhere.
  context.createMediaStreamSource(stream).connect(node).connect(context.destination);
  await resume(context);
}
