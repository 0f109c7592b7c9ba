// A bundle of its own, because the library finds its WebAssembly through __dirname, which ES modules lack.
// @ts-expect-error This entry of the package has no types. `encoder.ts` and the microphone declare what they use.
export { Decoder, Encoder } from "@evan/opus/wasm/index.js";
