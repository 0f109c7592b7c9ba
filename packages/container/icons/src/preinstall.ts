// Part of this package's build: the icons of an image that installs none, and the decoders that are not JavaScript.
import { readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, constants } from "node:zlib";
import { decodePng } from "./formats/png.ts";
import { WASM_SOURCES, wasmFile } from "./formats/wasm.ts";
import { installIcons } from "./install.ts";

// The highest quality takes ten times as long, in every build.
const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
for (const [name, source] of Object.entries(WASM_SOURCES)) {
  const packed = brotliCompressSync(readFileSync(require.resolve(source)), { params });
  writeFileSync(`dist/gui/opt/base/lib/${wasmFile(name)}`, packed);
}

void installIcons(decodePng(readFileSync("generic.png")), "dist/gui/opt/noVNC/app/images/icons");
