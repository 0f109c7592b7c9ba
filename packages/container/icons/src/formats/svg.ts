import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { isInvisible, type Picture } from "../picture.ts";
import { decodePng } from "./png.ts";
import { readWasm } from "./wasm.ts";

/** That of the largest icon. */
const SIDE = 512;
const FONTS = "/usr/share/fonts";
const MOST_FONTS = 8;
const NAMESPACES = { xmlns: "http://www.w3.org/2000/svg", "xmlns:xlink": "http://www.w3.org/1999/xlink" };
const ROOT = /<!--.*?(?:-->|$)|<svg(?=[\s>/])[^>]*/gs;

/** A few of the image's own fonts, the plainest first. */
function readFonts(): Buffer[] {
  const files = existsSync(FONTS) ? readdirSync(FONTS, { recursive: true, encoding: "utf8" }) : [];
  const isPlain = (file: string): number =>
    Number(/(DejaVu|Liberation|Noto)(Sans|Serif)(-Regular|-Bold)?\./.test(file));
  return files
    .filter((file) => /\.[ot]tf$/i.test(file) && existsSync(join(FONTS, file)))
    .sort((a, b) => isPlain(b) - isPlain(a) || a.length - b.length)
    .slice(0, MOST_FONTS)
    .map((file) => readFileSync(join(FONTS, file)));
}

/** Desktops draw files that do not declare their namespaces, and resvg does not. */
function withNamespaces(text: string): string {
  const root = [...text.matchAll(ROOT)].find(([tag]) => tag.startsWith("<svg"));
  if (!root) return text;
  const missing = Object.entries(NAMESPACES).filter(([name]) => !new RegExp(`\\s${name}\\s*=`).test(root[0]));
  const at = root.index + "<svg".length;
  return `${text.slice(0, at)}${missing.map(([name, value]) => ` ${name}="${value}"`).join("")}${text.slice(at)}`;
}

let started: Promise<void> | undefined;

export async function decodeSvg(text: string): Promise<Picture> {
  started ??= initWasm(readWasm("svg"));
  await started;
  const source = withNamespaces(text.trimStart());
  const font = { fontBuffers: /<(\w+:)?text\b/.test(source) ? readFonts() : [] };
  const { width, height } = new Resvg(source, { font });
  const fitTo = { mode: width >= height ? "width" : "height", value: SIDE } as const;
  // Its raw pixels are premultiplied, and its PNG's are not.
  const picture = decodePng(Buffer.from(new Resvg(source, { font, fitTo }).render().asPng()));
  if (isInvisible(picture))
    throw new Error("it draws nothing, or only other files, or text for which there is no font");
  return picture;
}
