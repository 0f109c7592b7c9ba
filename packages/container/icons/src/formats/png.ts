import { PNG } from "pngjs";
import { checkSize, type Picture } from "../picture.ts";

export const isPng = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "\x89PNG";

export function decodePng(bytes: Buffer): Picture {
  checkSize(bytes.readUInt32BE(16), bytes.readUInt32BE(20));
  // Viewers ignore what follows the last chunk, and pngjs does not.
  const end = bytes.lastIndexOf("IEND");
  return PNG.sync.read(end < 0 ? bytes : bytes.subarray(0, end + 8));
}
