import type { Box } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { type Address, koffi, library } from "./native.ts";

const libjpeg = library("libjpeg.so.62");
const standardErrors = libjpeg.func<Address>("void *jpeg_std_error(void *)");
const create = libjpeg.func("void jpeg_CreateCompress(void *, int, size_t)");
const setDefaults = libjpeg.func("void jpeg_set_defaults(void *)");
const setQuality = libjpeg.func("void jpeg_set_quality(void *, int, int)");
const writeTo = libjpeg.func("void jpeg_mem_dest(void *, void *, void *)");
const begin = libjpeg.func("void jpeg_start_compress(void *, int)");
const writeRows = libjpeg.func("unsigned int jpeg_write_scanlines(void *, void *, unsigned int)");
const finish = libjpeg.func("void jpeg_finish_compress(void *)");
const free = library("libc.so.6").func("void free(void *)");

// From the headers of libjpeg-turbo, and the same on amd64 and arm64. The library refuses another version or size.
const [VERSION, COMPRESSOR_BYTES] = [62, 520];
/** Places in jpeg_compress_struct, in bytes. */
const FIELD = { errors: 0, width: 48, height: 52, components: 56, colourSpace: 60 };
const BLUE_GREEN_RED_UNUSED = 9;
/** For VNC's levels of quality, as TigerVNC has them. */
const PERCENT = [15, 29, 41, 42, 62, 77, 79, 86, 92, 100];

// The library keeps addresses in it, so it is one piece that stays in use, and too large to live in the collector's heap.
const memory = Buffer.allocUnsafeSlow(4096).fill(0);
const compressor = memory.subarray(0, COMPRESSOR_BYTES);
const [dataAddress, dataLength] = [memory.subarray(1024, 1032), memory.subarray(1032, 1040)];
// After an error, the library says why and ends the process.
compressor.writeBigUInt64LE(standardErrors(memory.subarray(2048)), FIELD.errors);
create(compressor, VERSION, COMPRESSOR_BYTES);
compressor.writeInt32LE(4, FIELD.components);
compressor.writeInt32LE(BLUE_GREEN_RED_UNUSED, FIELD.colourSpace);
setDefaults(compressor);

/** `level` is VNC's, from 0 to 9. */
export function encodeJpeg({ pixels, width }: Picture, box: Box, level: number): Uint8Array {
  const corner = koffi.address(pixels) + BigInt(4 * (box.y * width + box.x));
  const rows = BigUint64Array.from({ length: box.height }, (_, row) => corner + BigInt(4 * width * row));
  compressor.writeUInt32LE(box.width, FIELD.width);
  compressor.writeUInt32LE(box.height, FIELD.height);
  setQuality(compressor, PERCENT[level], 1);
  writeTo(compressor, dataAddress.fill(0), dataLength.fill(0));
  begin(compressor, 1);
  writeRows(compressor, rows, box.height);
  finish(compressor);
  const address = dataAddress.readBigUInt64LE();
  const jpeg = new Uint8Array(koffi.view(address, dataLength.readUInt32LE()).slice());
  free(address);
  return jpeg;
}
