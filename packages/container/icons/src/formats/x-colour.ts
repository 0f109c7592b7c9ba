import { existsSync, readFileSync } from "node:fs";
import webColours from "color-name";

/** The web took its colours' names from X, but for these. */
const NAMES: Record<string, readonly number[]> = {
  ...webColours,
  gray: [190, 190, 190],
  green: [0, 255, 0],
  maroon: [176, 48, 96],
  purple: [160, 32, 240],
  navyblue: webColours.navy,
  violetred: [208, 32, 144],
  lightgoldenrod: [238, 221, 130],
  lightslateblue: [132, 112, 255],
};
/** "gold1" to "gold4" are the hue at these strengths. A few hues differ, which only X's own list knows. */
const SHADES = [255, 238, 205, 139];

const X_LIST = "/etc/X11/rgb.txt";
let xList: Map<string, number[]> | undefined;

/** Most applications bring that list into the image. */
function readXList(): Map<string, number[]> {
  const rows = (existsSync(X_LIST) ? readFileSync(X_LIST, "latin1") : "").matchAll(
    /^ *(\d+)\s+(\d+)\s+(\d+)\s+(\w+)$/gm,
  );
  return new Map([...rows].map((row) => [String(row[4]).toLowerCase(), row.slice(1, 4).map(Number)]));
}

function named(name: string): readonly number[] | undefined {
  xList ??= readXList();
  if (xList.has(name)) return xList.get(name);
  const [, word = "", number] = /^([a-z]+)(\d+)?$/.exec(name.replace("grey", "gray")) ?? [];
  const colour = Object.hasOwn(NAMES, word) ? NAMES[word] : undefined;
  if (!colour || number === undefined) return colour;
  if (word === "gray") return Number(number) <= 100 ? colour.map(() => Math.round(Number(number) * 2.55)) : undefined;
  const shade = SHADES[Number(number) - 1];
  return shade ? colour.map((part) => Math.round((part * shade) / Math.max(1, ...colour))) : undefined;
}

/** Red, green, blue and alpha, from a colour as X writes it. */
export function parseColour(text: string): number[] | undefined {
  const name = text.toLowerCase().replaceAll(" ", "");
  if (name === "none" || name === "transparent") return [0, 0, 0, 0];
  // ImageMagick adds alpha as a fourth part.
  const parts = /^#([0-9a-f]{8}|[0-9a-f]{16})$/.test(name) ? 4 : /^#([0-9a-f]{3}){1,4}$/.test(name) ? 3 : 0;
  const digits = (name.length - 1) / parts;
  const partAt = (index: number): number =>
    Number.parseInt(
      name
        .substr(1 + index * digits, digits)
        .repeat(2)
        .slice(0, 2),
      16,
    );
  const colour = parts ? Array.from({ length: parts }, (_, index) => partAt(index)) : named(name);
  return colour && [...colour, 255].slice(0, 4);
}
