// The codec reads its WebAssembly from beside its own file, and picks one of these by the processor.
import { copyFileSync } from "node:fs";

for (const name of ["opus.wasm", "simd.wasm"]) {
  copyFileSync(new URL(import.meta.resolve(`@evan/opus/wasm/${name}`)), `dist/gui/opt/base/lib/opus/${name}`);
}
