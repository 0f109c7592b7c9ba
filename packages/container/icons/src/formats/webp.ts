import decode, { init } from "@jsquash/webp/decode.js";
import { blank, checkSize, type Picture, paste } from "../picture.ts";
import { readWasm } from "./wasm.ts";

const [FILE_HEADER, CHUNK_HEADER, FRAME_HEADER] = [12, 8, 16];
const HAS_ALPHA = 0x10;

function findChunk(bytes: Buffer, name: string): Buffer | undefined {
  for (let at = FILE_HEADER; at + CHUNK_HEADER <= bytes.length; ) {
    const size = bytes.readUInt32LE(at + 4);
    if (bytes.toString("latin1", at, at + 4) === name) return bytes.subarray(at + CHUNK_HEADER).subarray(0, size);
    at += CHUNK_HEADER + size + (size % 2);
  }
  return undefined;
}

function chunk(name: string, ...parts: Buffer[]): Buffer {
  const whole = Buffer.concat([Buffer.from(name.padEnd(CHUNK_HEADER)), ...parts]);
  whole.writeUInt32LE(whole.length - CHUNK_HEADER, 4);
  return whole;
}

/** From whichever of the three headers the file starts with. */
function sizeOf(bytes: Buffer): [number, number] {
  const kind = bytes.toString("latin1", 12, 16);
  if (kind === "VP8X") return [bytes.readUIntLE(24, 3) + 1, bytes.readUIntLE(27, 3) + 1];
  if (kind === "VP8L") return [(bytes.readUInt32LE(21) & 0x3fff) + 1, ((bytes.readUInt32LE(21) >> 14) & 0x3fff) + 1];
  return [bytes.readUInt16LE(26) & 0x3fff, bytes.readUInt16LE(28) & 0x3fff];
}

async function decodeStill(bytes: Buffer): Promise<Picture> {
  checkSize(...sizeOf(bytes));
  // With locateFile, the library does not ask for its own address, which a bundle lacks.
  await init({ wasmBinary: readWasm("webp"), locateFile: String });
  const { width, height, data } = await decode(new Uint8Array(bytes).buffer);
  return { width, height, data: Buffer.from(data) };
}

/** The decoder takes no animations, so the first frame is made into a file of its own. */
export async function decodeWebp(bytes: Buffer): Promise<Picture> {
  const frame = findChunk(bytes, "ANMF");
  if (!frame) return decodeStill(bytes);
  const header = chunk("VP8X", Buffer.from([HAS_ALPHA, 0, 0, 0]), frame.subarray(6, 12));
  const still = await decodeStill(chunk("RIFF", Buffer.from("WEBP"), header, frame.subarray(FRAME_HEADER)));
  return paste(still, blank(...sizeOf(bytes)), frame.readUIntLE(0, 3) * 2, frame.readUIntLE(3, 3) * 2);
}
