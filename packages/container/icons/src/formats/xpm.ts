import { quote } from "@baseimage-gui/errors";
import { blank, type Picture } from "../picture.ts";
import { parseColour } from "./x-colour.ts";

/** A colour is given for colour screens, for two kinds of grey ones, or for black and white; "s" names its role. */
const VISUALS = ["c", "g", "g4", "m"];

/** XPM 3 is C source, whose strings are the lines of XPM 2. */
function linesOf(text: string): string[] {
  if (/^\s*! ?XPM2/.test(text)) return text.split(/\r?\n/).filter((line, at) => at > 0 && !/^! /.test(line));
  // As in libXpm, a backslash is a character like any other.
  return [...text.matchAll(/\/\*.*?(?:\*\/|$)|"([^"]*)"/gs)].flatMap(([, string]) => string ?? []);
}

function colourOf(definition: string): number[] {
  const [, ...pairs] = ` ${definition}`.split(/\s(c|g4?|m|s)(?=\s)/);
  const values = new Map(pairs.flatMap((key, at) => (at % 2 ? [] : [[key, pairs[at + 1]?.trim() ?? ""] as const])));
  const colour = VISUALS.map((key) => parseColour(values.get(key) ?? "")).find(Boolean);
  if (colour) return colour;
  // Such a colour is the desktop's to choose.
  if (/^(none|background|mask)$/i.test(values.get("s") ?? values.get("c") ?? "")) return [0, 0, 0, 0];
  throw new Error(`the colour ${quote(definition.trim())} is unknown`);
}

export function decodeXpm(text: string): Picture {
  const [header = "", ...lines] = linesOf(text);
  const [width = 0, height = 0, count = 0, keyLength = 0] = header.trim().split(/\s+/).map(Number);
  if (![width, height, count, keyLength].every((value) => Number.isInteger(value) && value > 0)) {
    throw new Error("its first line does not give its size");
  }
  const picture = blank(width, height);
  const palette = new Map(
    lines.slice(0, count).map((line) => [line.slice(0, keyLength), colourOf(line.slice(keyLength))]),
  );
  for (let y = 0; y < height; y++) {
    const row = lines[count + y] ?? "";
    for (let x = 0; x < width; x++) {
      const colour = palette.get(row.slice(x * keyLength, (x + 1) * keyLength));
      if (!colour) throw new Error(`pixel ${x + 1} of row ${y + 1} has no colour`);
      picture.data.set(colour, (y * width + x) * 4);
    }
  }
  return picture;
}
