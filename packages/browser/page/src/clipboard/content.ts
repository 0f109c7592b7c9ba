import type { ContentType } from "@baseimage-gui/protocol";
import type { Fingerprint } from "./copy-order.ts";

/** Text, or a PNG image. */
export type Content = string | Blob;

export const typeOf = (content: Content): ContentType => (typeof content === "string" ? "text/plain" : "image/png");

export async function toBytes(content: Content): Promise<Uint8Array<ArrayBuffer>> {
  return typeof content === "string" ? new TextEncoder().encode(content) : new Uint8Array(await content.arrayBuffer());
}

export async function fromBytes(parts: Uint8Array<ArrayBuffer>[], type: ContentType): Promise<Content> {
  const blob = new Blob(parts, { type });
  return type === "image/png" ? blob : new TextDecoder("utf-8", { ignoreBOM: true }).decode(await blob.arrayBuffer());
}

/** Text wins, because office programs add a picture of the text that was copied. */
export function fromTransfer(data: DataTransfer | null): Content | undefined {
  return data?.getData("text/plain") || [...(data?.files ?? [])].find((file) => file.type === "image/png");
}

async function pixelsOf(image: Blob): Promise<ImageData> {
  const bitmap = await createImageBitmap(image);
  const { width, height } = bitmap;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.drawImage(bitmap, 0, 0);
  return context.getImageData(0, 0, width, height);
}

const [FNV_OFFSET, FNV_PRIME] = [0x811c9dc5, 0x01000193];

/** The same for a content that is back from the system's clipboard, which rewrites line ends and encodes images anew. */
export async function fingerprint(content: Content | undefined): Promise<Fingerprint> {
  if (!content) return "";
  if (typeof content === "string") return `text ${content.replaceAll("\r\n", "\n")}`;
  const image = await pixelsOf(content).catch(() => undefined);
  // A page on plain HTTP has no crypto.subtle.
  const bytes = image?.data ?? (await toBytes(content));
  let hash = FNV_OFFSET;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, FNV_PRIME);
  return `image ${image?.width} ${bytes.length} ${hash}`;
}
