import { SAMPLE_RATE } from "../protocol.ts";
import type { Decoder } from "./decoders.ts";
import { Playout } from "./playout.ts";

/** Plays frames through buffer sources, which unlike an AudioWorklet also work on plain HTTP. */
export class Player {
  private readonly context = new AudioContext({ sampleRate: SAMPLE_RATE, latencyHint: "interactive" });
  private readonly gain = this.context.createGain();
  private readonly playout = new Playout();
  private decoder: Decoder | undefined;

  constructor() {
    this.gain.connect(this.context.destination);
  }

  /** Loads the decoder, and tells which codec to ask the server for. */
  async prepare(): Promise<Decoder["codec"]> {
    this.decoder ??= await (await import("./decoders.ts")).chooseDecoder();
    return this.decoder.codec;
  }

  /** From 0 to 1. The ear hears the square as even steps. */
  setVolume(volume: number): void {
    this.gain.gain.setTargetAtTime(volume ** 2, this.context.currentTime, 0.01);
  }

  /** A browser allows this only once the user has clicked or typed in the page. */
  resume(): void {
    if (this.context.state !== "running") void this.context.resume();
  }

  suspend(): void {
    void this.context.suspend();
  }

  play(frame: ArrayBuffer): void {
    const channels = this.context.state === "running" ? this.decoder?.decode(frame) : undefined;
    const length = channels?.[0]?.length;
    const start = length && this.playout.place(this.context.currentTime, length / SAMPLE_RATE);
    if (!start) return;
    const buffer = this.context.createBuffer(channels.length, length, SAMPLE_RATE);
    for (const [channel, samples] of channels.entries()) buffer.getChannelData(channel).set(samples);
    const source = new AudioBufferSourceNode(this.context, { buffer });
    source.connect(this.gain);
    // Between two samples, the browser would interpolate, and the seams would click.
    source.start(Math.round(start * SAMPLE_RATE) / SAMPLE_RATE);
  }
}
