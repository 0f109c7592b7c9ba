// The browsers' fake microphones, and a real recorder in the container.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atEnd } from "../support/leftovers.ts";

export const RATE = 48_000;
export const MICROPHONE = { WEB_AUDIO: 1, WEB_MICROPHONE: 1 };
export const RECORD = `parec --server=/tmp/pulseaudio.sock --raw --format=s16le --rate=${RATE} --channels=1 --latency-msec=20`;

/** Chromium's arguments for a microphone that repeats ten seconds of `levelAt(seconds)`. */
export function fakeMicrophone(levelAt) {
  const samples = Buffer.from(Int16Array.from({ length: 10 * RATE }, (_, at) => 0x7fff * levelAt(at / RATE)).buffer);
  const head = Buffer.from("RIFF....WAVEfmt ....................data....");
  const [pcmAndMono, sixteenBits] = [0x10001, 0x100002];
  const fields = { 4: 36 + samples.length, 16: 16, 20: pcmAndMono, 24: RATE, 28: 2 * RATE, 32: sixteenBits };
  for (const [at, value] of Object.entries({ ...fields, 40: samples.length })) head.writeUInt32LE(value, Number(at));
  const folder = mkdtempSync(join(tmpdir(), "voice-"));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "voice.wav"), Buffer.concat([head, samples]));
  return ["--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${join(folder, "voice.wav")}`];
}

export const tone = (hertz) => (seconds) => 0.5 * Math.sin(2 * Math.PI * hertz * seconds);

/** Records from the default source until `stop` is called. `latest` is the last half second. */
export async function startRecorder(container, user = "app") {
  const pid = await container.sh(`${RECORD} >/tmp/recording 2>/dev/null </dev/null & echo $!`, { user });
  const tail = async () => {
    const { bytes } = await container.exec(`tail -c ${RATE} /tmp/recording`, { user });
    return Array.from({ length: bytes.length >> 1 }, (_, at) => bytes.readInt16LE(2 * at) / 0x7fff);
  };
  return { latest: tail, stop: () => container.sh(`kill ${pid} 2>/dev/null; true`, { user }) };
}

/** "silence", or the pitch of a clean tone in steps of 50 Hz, or else what is wrong. */
export function describeSound(samples) {
  if (samples.length < RATE / 2) return "too short";
  if (samples.every((sample) => sample === 0)) return "silence";
  const energy = samples.reduce((sum, sample) => sum + sample ** 2, 0);
  if (energy / samples.length < 0.01 ** 2) return "too faint";
  // A gap or a lost frame shifts the phase or the level, and so takes from this share.
  const shareOf = (hertz) => {
    const [sine, cosine] = [Math.sin, Math.cos].map((wave) =>
      samples.reduce((sum, sample, at) => sum + sample * wave((2 * Math.PI * hertz * at) / RATE), 0),
    );
    return (2 * (sine ** 2 + cosine ** 2)) / samples.length / energy;
  };
  const pitch = Array.from({ length: 30 }, (_, step) => 50 * (step + 1)).find((hertz) => shareOf(hertz) > 0.98);
  return pitch ? `${pitch} Hz` : "noise";
}
