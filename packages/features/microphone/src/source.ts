import { SAMPLE_RATE } from "./protocol.ts";

/** In PulseAudio's own folder, which only the application's user may enter. */
export const PIPE_PATH = "/tmp/.pulseaudio/microphone";

/**
 * A PulseAudio source that delivers what is written into the pipe. A null sink's monitor would do
 * without the pipe, but browsers hide monitors, and applications would list the sink among their speakers.
 */
export const SOURCE_MODULE = [
  "module-pipe-source source_name=microphone source_properties=device.description=Microphone",
  `file=${PIPE_PATH} format=s16le rate=${SAMPLE_RATE} channels=1`,
].join(" ");
