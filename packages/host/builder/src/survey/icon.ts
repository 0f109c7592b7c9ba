import { posix } from "node:path";
import { pngSize } from "../png-size.ts";
import type { Contents } from "./contents.ts";

export interface Icon {
  path: string;
  /** Other packages are unlikely to have a better one. */
  isSharp: boolean;
}

const EXTENSION = /\.(png|svgz?|xpm|ico|bmp|jpe?g|gif|webp)$/i;
/** Where the Icon Theme specification looks, and then the application's own folders. */
const PLACES = [
  /\/share\/icons\/hicolor\//,
  /\/share\/(pixmaps|icons)\/[^/]+$/,
  /\/share\/icons\/(?!HighContrast)/,
  /./,
];
/** A drawing has every size, but a picture of the page's largest size was made for it. */
const [DRAWING_SIDE, SHARP_SIDE, USUAL_SIDE] = [500, 128, 32];

function sideOf(path: string, head: Buffer | undefined): number {
  const nominal = Number(/\/(\d+)(x\d+)?(@\dx?)?\//.exec(path)?.[1]);
  // A theme's drawings for small sizes leave the details out.
  if (/\.svgz?$/i.test(path)) return nominal < 48 ? nominal : DRAWING_SIDE - (nominal ? 1 / nominal : 0);
  const png = pngSize(head);
  // A banner may have the application's name too.
  if (png) return png.isSquare ? png.width : 0;
  return Number(/"\s*(\d+)\s+\d+\s+\d+\s+\d+/.exec(head?.toString("latin1") ?? "")?.[1]) || nominal || USUAL_SIDE;
}

/** The best file for an entry's Icon, which is a path or a name in the icon themes. */
export function findIcon(contents: Contents, icon: string): Icon | undefined {
  if (icon.startsWith("/") && contents.resolve(icon)) return { path: icon, isSharp: true };
  // Against the specification, many entries give a name with an extension.
  const name = posix.basename(icon).replace(EXTENSION, "");
  const found = [...contents.files.keys()].flatMap((path) => {
    const variant = [name, `${name}-symbolic`].indexOf(posix.basename(path).replace(EXTENSION, ""));
    const file = variant >= 0 && EXTENSION.test(path) && contents.resolve(path);
    if (!file) return [];
    const place = PLACES.findIndex((pattern) => pattern.test(path));
    // The pixmaps are the application's own, like hicolor, so the size decides between the two.
    const rank = variant * PLACES.length + Math.max(place, 1);
    return [{ path, rank, place, side: sideOf(path, file.head) }];
  });
  const [best] = found.sort((a, b) => a.rank - b.rank || b.side - a.side || a.place - b.place);
  return best && { path: best.path, isSharp: best.rank === 1 && best.side >= SHARP_SIDE };
}
