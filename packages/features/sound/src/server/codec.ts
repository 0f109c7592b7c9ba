// A bundle of its own, because the library finds its WebAssembly through __dirname, which ES modules lack.
// @ts-expect-error This entry of the package has no types. `encoder.ts` declares what we use.
export { Encoder } from "@evan/opus/wasm/index.js";
