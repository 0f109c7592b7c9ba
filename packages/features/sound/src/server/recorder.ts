import { spawnSealed } from "@baseimage-gui/programs";
import { CHANNELS, FRAME_MS, SAMPLE_RATE } from "../protocol.ts";
import { FrameCutter } from "./frames.ts";

const RETRY_MS = 1000;

/** Records what PulseAudio plays until `signal` is aborted, also across a restart of PulseAudio. */
export function record(onFrame: (frame: Buffer) => void, signal: AbortSignal): void {
  if (signal.aborted) return;
  const { PULSE_SERVER, PULSE_COOKIE, PULSE_CONFIG_PATH } = process.env;
  const recorder = spawnSealed(
    [
      "/opt/base/libexec/pacat",
      ...["--record", "--raw", "--device=@DEFAULT_MONITOR@", "--client-name=Browser", "--format=s16le"],
      ...[`--rate=${SAMPLE_RATE}`, `--channels=${CHANNELS}`, `--latency-msec=${FRAME_MS / 2}`],
    ],
    ["ignore", "pipe", "ignore"],
    { env: { PULSE_SERVER, PULSE_COOKIE, PULSE_CONFIG_PATH }, signal },
  );
  const cutter = new FrameCutter();
  recorder.stdout?.on("data", (bytes: Buffer) => {
    if (!signal.aborted) for (const frame of cutter.push(bytes)) onFrame(frame);
  });
  recorder.on("error", (error) => {
    if (!signal.aborted) console.error(`The sound cannot be recorded: ${error.message}`);
  });
  recorder.on("close", () => setTimeout(record, RETRY_MS, onFrame, signal));
}
