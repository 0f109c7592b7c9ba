import { readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";

/** The decoders that are WebAssembly. The build puts them beside the bundle, compressed. */
export const WASM_SOURCES = {
  svg: "@resvg/resvg-wasm/index_bg.wasm",
  webp: "@jsquash/webp/codec/dec/webp_dec.wasm",
};

export const wasmFile = (name: string): string => `install-app-icon-${name}.wasm.br`;

export const readWasm = (name: keyof typeof WASM_SOURCES): Buffer =>
  brotliDecompressSync(readFileSync(join(__dirname, wasmFile(name))));
