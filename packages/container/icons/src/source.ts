import { createReadStream } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { openUrl } from "@baseimage-gui/download";
import { ExplainedError, errorMessage, quote } from "@baseimage-gui/errors";
import { formatOf, OTHER_FORMATS } from "./formats/index.ts";
import { type Picture, SIDE_LIMIT, TooLarge } from "./picture.ts";

const BYTE_LIMIT = 20 * 1024 * 1024;
const DOWNLOAD_LIMIT_MS = 60_000;

export function refuse(what: string, fix: string): ExplainedError {
  return new ExplainedError({ what, consequence: "The icons are unchanged.", fix });
}

async function openSource(source: string): Promise<AsyncIterable<Uint8Array>> {
  if (!/^https?:/i.test(source)) return createReadStream(/^file:/i.test(source) ? fileURLToPath(source) : source);
  return (await openUrl(source, AbortSignal.timeout(DOWNLOAD_LIMIT_MS))).response;
}

export async function readIcon(source: string): Promise<Picture> {
  const name = quote(source.replace(/\/\/[^/]*@/, "//"));
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of await openSource(source)) {
      size += chunk.length;
      if (size > BYTE_LIMIT) throw new Error(`it has more than ${BYTE_LIMIT} bytes`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw refuse(
      `${name} cannot be read (${errorMessage((error as Error).cause ?? error)}).`,
      "Check the path or the URL.",
    );
  }
  return decodeIcon(Buffer.concat(chunks), name);
}

/** An SVGZ file is an SVG file in gzip. */
function unzipped(bytes: Buffer, name: string): Buffer {
  try {
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes, { maxOutputLength: BYTE_LIMIT }) : bytes;
  } catch (error) {
    const reason = error instanceof RangeError ? `it holds more than ${BYTE_LIMIT} bytes` : errorMessage(error);
    throw refuse(`${name} cannot be unpacked (${reason}).`, "Export it again.");
  }
}

export async function decodeIcon(file: Buffer, name: string): Promise<Picture> {
  const bytes = unzipped(file, name);
  const format = formatOf(bytes);
  if (!format) {
    throw refuse(
      `${name} is not a PNG image, nor an ${OTHER_FORMATS} image.`,
      "Convert it to one of these; for a URL, give the image's own and not a page that shows it.",
    );
  }
  try {
    return await format.decode(bytes);
  } catch (error) {
    if (error instanceof TooLarge) {
      throw refuse(`${name} has a side of more than ${SIDE_LIMIT} pixels.`, "Scale it down; 512 is enough.");
    }
    const reason = error instanceof RangeError ? "it ends too soon" : errorMessage(error);
    throw refuse(`${name} is a damaged ${format.name} image (${reason}).`, "Export it again.");
  }
}
