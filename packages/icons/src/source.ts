import { createReadStream } from "node:fs";
import { fileURLToPath } from "node:url";
import { ExplainedError, errorMessage, quote } from "@baseimage-gui/errors";
import { PNG } from "pngjs";

const BYTE_LIMIT = 20 * 1024 * 1024;
const SIDE_LIMIT = 8192;
const DOWNLOAD_LIMIT_MS = 60_000;

export function refuse(what: string, fix: string): ExplainedError {
  return new ExplainedError({ what, consequence: "The icons are unchanged.", fix });
}

async function openSource(source: string): Promise<AsyncIterable<Uint8Array>> {
  if (!/^https?:/i.test(source)) return createReadStream(/^file:/i.test(source) ? fileURLToPath(source) : source);
  const response = await fetch(source, { signal: AbortSignal.timeout(DOWNLOAD_LIMIT_MS) });
  if (!response.ok || !response.body) throw new Error(`status ${response.status}`);
  return response.body;
}

export async function readIcon(source: string): Promise<PNG> {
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
  const bytes = Buffer.concat(chunks);
  if (bytes.length < 24 || bytes.toString("latin1", 1, 4) !== "PNG") {
    throw refuse(
      `${name} is not a PNG image.`,
      "Convert it to PNG; for a URL, give the image's own and not a page that shows it.",
    );
  }
  if (Math.max(bytes.readUInt32BE(16), bytes.readUInt32BE(20)) > SIDE_LIMIT) {
    throw refuse(`${name} has a side of more than ${SIDE_LIMIT} pixels.`, "Scale it down; 512 is enough.");
  }
  try {
    return PNG.sync.read(bytes);
  } catch (error) {
    throw refuse(`${name} is a damaged PNG image (${errorMessage(error)}).`, "Export it again.");
  }
}
