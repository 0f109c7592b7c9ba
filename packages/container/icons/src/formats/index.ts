import { decodeText } from "@baseimage-gui/files";
import type { Picture } from "../picture.ts";
import { decodeBmp } from "./bmp.ts";
import { decodeGif } from "./gif.ts";
import { decodeIco } from "./ico.ts";
import { decodeJpeg } from "./jpeg.ts";
import { decodePng } from "./png.ts";
import { decodeSvg } from "./svg.ts";
import { decodeWebp } from "./webp.ts";
import { decodeXpm } from "./xpm.ts";

export interface Format {
  name: string;
  /** Matches the start of a file: its bytes, or for a format of text its characters. */
  signature: RegExp;
  decode(bytes: Buffer): Picture | Promise<Picture>;
}

/** Room for a licence or a list of entities before the picture. */
const SNIFFED_LENGTH = 64 * 1024;

function textOf(bytes: Buffer): string {
  // Older files are in Latin-1, where each byte is a character, as the keys of an XPM's colours need.
  return decodeText(bytes) ?? bytes.toString("latin1");
}

const BINARY: Format[] = [
  { name: "PNG", signature: /^\x89PNG/, decode: decodePng },
  { name: "JPEG", signature: /^\xff\xd8\xff/, decode: decodeJpeg },
  { name: "GIF", signature: /^GIF8[79]a/, decode: decodeGif },
  { name: "WebP", signature: /^RIFF.{4}WEBP/s, decode: decodeWebp },
  { name: "BMP", signature: /^BM.{13}\0{3}/s, decode: decodeBmp },
  // biome-ignore lint/suspicious/noControlCharactersInRegex: 1 marks an icon, and 2 a cursor.
  { name: "ICO", signature: /^\0\0[\x01\x02]\0/, decode: decodeIco },
];

const TEXTUAL: Format[] = [
  // The first element has to be the drawing: a web page may hold one too.
  {
    name: "SVG",
    signature: /^\s*(?=<)(?:<!--(?:(?!-->).)*-->|<[?!](?!--)|[^<])*<(\w+:)?svg[\s>/]/s,
    decode: (bytes) => decodeSvg(textOf(bytes)),
  },
  { name: "XPM", signature: /^\s*(! ?XPM2|\/\*(.*\/\*)?\s*XPM\s*\*\/)/s, decode: (bytes) => decodeXpm(textOf(bytes)) },
];

export const OTHER_FORMATS = "SVG, ICO, XPM, BMP, JPEG, GIF or WebP";

/** By content alone, since names mislead: many a favicon.ico is a PNG. */
export function formatOf(bytes: Buffer): Format | undefined {
  const matching = (formats: Format[], start: string) => formats.find(({ signature }) => signature.test(start));
  return matching(BINARY, bytes.toString("latin1", 0, 32)) ?? matching(TEXTUAL, textOf(bytes).slice(0, SNIFFED_LENGTH));
}
