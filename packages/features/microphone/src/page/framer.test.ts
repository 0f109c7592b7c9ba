import fc from "fast-check";
import { expect, test } from "vitest";
import { FRAME_SAMPLES, SAMPLE_RATE } from "../protocol.ts";
import { Framer } from "./framer.ts";

test("a tone keeps its pitch and its length, at any rate and in any pieces", () => {
  const rates = fc.constantFrom(16_000, 22_050, 44_100, 48_000, 96_000);
  const keepsTone = (rate, piece, hertz) => {
    const tone = (seconds) => 0.5 * Math.sin(2 * Math.PI * hertz * seconds);
    const input = Float32Array.from({ length: rate / 10 }, (_, at) => tone(at / rate));
    const output = [];
    const framer = new Framer(rate, (frame) => output.push(...frame));
    for (let at = 0; at < input.length; at += piece) framer.push(input.subarray(at, at + piece));
    expect(output).toHaveLength(5 * FRAME_SAMPLES);
    const errors = output.map((sample, at) => Math.abs(sample / 0x7fff - tone(at / SAMPLE_RATE - 2 / rate)));
    expect(Math.max(...errors.slice(20))).toBeLessThan(0.01);
  };
  fc.assert(fc.property(rates, fc.integer({ min: 1, max: 2000 }), fc.integer({ min: 50, max: 2000 }), keepsTone));
});

test("too loud a sound is clipped, and does not wrap round", () => {
  const frames = [];
  new Framer(SAMPLE_RATE, (frame) => frames.push(frame)).push(new Float32Array(FRAME_SAMPLES).fill(1.5));
  expect(frames[0].at(-1)).toBe(0x7fff);
});
