import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { PNG } from "pngjs";
import type { Image } from "./picture.ts";

export interface Style {
  colour: number;
  pixels?: number;
  isMarkup?: boolean;
  /** Lines wrap at the width, and the text ends in "…" at the height. */
  limit?: { width: number; height: number };
}

/** pango-view makes its picture as large as the limit, however short the text. */
function cropped({ width, height, data }: Image): Image {
  let [left, right, bottom] = [width - 1, 0, 0];
  for (let at = 0; at < width * height; at++) {
    if (!data[at * 4 + 3]) continue;
    [left, right, bottom] = [Math.min(left, at % width), Math.max(right, at % width), Math.floor(at / width)];
  }
  const row = (y: number): Buffer => data.subarray((y * width + left) * 4, (y * width + right + 1) * 4);
  const rows = Array.from({ length: bottom + 1 }, (_, y) => row(y));
  return { width: Math.max(0, right + 1 - left), height: rows.length, data: Buffer.concat(rows) };
}

/** Sets text with Pango, which knows every script and yad's markup. */
export class Typesetter {
  private readonly folder = mkdtempSync("/tmp/.cinit-message-box-");

  set(text: string, style: Style): Image {
    const { colour, pixels = 15, isMarkup, limit } = style;
    const output = `${this.folder}/text.png`;
    const { status, stderr, error } = spawnSync(
      "/opt/base/libexec/pango-view",
      [
        ...["--no-display", "--backend=cairo", "--pixels", "--dpi=72", "--margin=1", "--background=transparent"],
        ...[`--font=DejaVu Sans ${pixels}`, `--foreground=#${colour.toString(16).padStart(6, "0")}`],
        ...(limit ? [`--width=${limit.width}`, `--height=${limit.height}`, "--wrap=word-char", "--ellipsize=end"] : []),
        ...(isMarkup ? ["--markup"] : []),
        ...[`--output=${output}`, `--text=${text || " "}`],
      ],
      {
        encoding: "utf8",
        env: {
          lc_all: "C.UTF-8",
          locpath: "/opt/base/lib/locale",
          fontconfig_file: "/opt/base/etc/message-box-fonts.conf",
          XDG_CACHE_HOME: this.folder,
        },
      },
    );
    // A stray "&" or "<" is no reason to lose the message.
    if (isMarkup && (status !== 0 || /markup/i.test(stderr))) return this.set(text, { ...style, isMarkup: false });
    if (status !== 0) throw new Error(`The text could not be set: ${error?.message ?? stderr}`);
    const image = PNG.sync.read(readFileSync(output));
    return limit ? cropped(image) : image;
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
