import pica from "pica";
import { PNG } from "pngjs";
import type { Picture } from "./picture.ts";

const resizer = pica({ features: ["js"] });
/** Launchers may cut a maskable icon down to a circle of 80 % of its side. This square fits in that circle's reach. */
const MASKABLE_SHARE = 0.66;

/** The picture, in its proportions, in the middle of a square. */
async function fit(source: Picture, side: number, { share = 1, onWhite = false } = {}): Promise<Buffer> {
  const scale = (side * share) / Math.max(source.width, source.height);
  const [toWidth, toHeight] = [source.width, source.height].map((length) =>
    Math.max(1, Math.round(length * scale)),
  ) as [number, number];
  const scaled = new PNG({ width: toWidth, height: toHeight });
  const { width, height, data } = source;
  scaled.data = Buffer.from(await resizer.resizeBuffer({ src: data, width, height, toWidth, toHeight }));
  const square = new PNG({ width: side, height: side, fill: true });
  scaled.bitblt(square, 0, 0, toWidth, toHeight, (side - toWidth) >> 1, (side - toHeight) >> 1);
  // Without an alpha channel, pngjs blends with white.
  return PNG.sync.write(square, { colorType: onWhite ? 2 : 6 });
}

/** An ICO file may hold a PNG as it is, after a directory of one entry. */
function toIco(png: Buffer, side: number): Buffer {
  const header = Buffer.from([0, 0, 1, 0, 1, 0, side, side, 0, 0, 1, 0, 32, 0, 0, 0, 0, 0, 22, 0, 0, 0]);
  header.writeUInt32LE(png.length, 14);
  return Buffer.concat([header, png]);
}

function manifest(version: string): string {
  const icon = (name: string, side: number, purpose: string): object => ({
    src: `android-chrome-${side}x${side}${name}.png?v=${version}`,
    sizes: `${side}x${side}`,
    type: "image/png",
    purpose,
  });
  const icons = [icon("", 192, "any"), icon("", 512, "any"), icon("-mask", 512, "maskable")];
  return `${JSON.stringify({ start_url: "./", scope: "./", display: "standalone", icons }, null, 2)}\n`;
}

export async function makeIconSet(source: Picture, version: string): Promise<Record<string, Buffer | string>> {
  return {
    "master_icon.png": PNG.sync.write(source as PNG),
    "favicon.ico": toIco(await fit(source, 32), 32),
    "apple-touch-icon.png": await fit(source, 180, { onWhite: true }),
    "android-chrome-192x192.png": await fit(source, 192),
    "android-chrome-512x512.png": await fit(source, 512),
    "android-chrome-512x512-mask.png": await fit(source, 512, { share: MASKABLE_SHARE, onWhite: true }),
    "site.webmanifest": manifest(version),
  };
}
