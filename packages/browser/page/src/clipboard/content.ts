import type { ContentType } from "@baseimage-gui/protocol";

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

/** Whether one could be the other, back from the system's clipboard, which rewrites line ends and encodes images anew. */
export async function isSame(one: Content | undefined, other: Content): Promise<boolean> {
  if (typeof one === "string" && typeof other === "string") {
    return one.replaceAll("\r\n", "\n") === other.replaceAll("\r\n", "\n");
  }
  if (!(one instanceof Blob && other instanceof Blob)) return false;
  try {
    const [a, b] = await Promise.all([pixelsOf(one), pixelsOf(other)]);
    return a.width === b.width && a.height === b.height && a.data.every((value, at) => value === b.data[at]);
  } catch {
    return false;
  }
}
