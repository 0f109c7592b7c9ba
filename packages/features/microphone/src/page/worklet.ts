// Runs on the browser's audio thread, whose globals TypeScript's library for pages lacks.
import { Framer } from "./framer.ts";

declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

class Microphone extends AudioWorkletProcessor {
  readonly #framer = new Framer(sampleRate, (frame) => this.port.postMessage(frame, [frame.buffer]));

  process([input]: Float32Array[][]): boolean {
    if (input?.[0]) this.#framer.push(input[0]);
    return true;
  }
}

registerProcessor("microphone", Microphone);
