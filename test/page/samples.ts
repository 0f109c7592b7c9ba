import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { XLIB } from "../viewer/support.ts";

export const UNICODE = "Grüße, 你好, مرحبا, 👩‍👩‍👧 e\u0301 <b>&amp;\n\tsecond line";
/** Over 5 MB. */
export const LARGE_TEXT = Array.from({ length: 200_000 }, (_, line) => `${line} Grüße 你好 😀\n`).join("");

export const digest = (content) => createHash("sha256").update(content).digest("hex");

/** Noise, so that it is too large for one X request. */
export const picture = (seed) =>
  execFileSync("convert", ["-seed", String(seed), "-size", "400x300", "xc:", "+noise", "Random", "-strip", "png24:-"]);

/** Browsers encode an image anew, so its pixels are what must stay the same. */
export const pixelsOf = (png) =>
  png.length === 0 ? "nothing" : digest(execFileSync("convert", ["png:-", "-depth", "8", "rgb:-"], { input: png }));

/** The clipboard in the container. */
export const clipboardOf = (container) => ({
  read: async (type = "UTF8_STRING") =>
    (await container.exec(`timeout 20 xclip -o -selection clipboard -t ${type}`)).bytes,
  write: (input, type = "UTF8_STRING") =>
    container.sh(`xclip -selection clipboard -t ${type} >/dev/null 2>&1`, { input }),
  /** As a password manager does. */
  clear: () =>
    container.sh([
      "python3",
      "-c",
      `${XLIB}x.XSetSelectionOwner(d, x.XInternAtom(d, b"CLIPBOARD", 0), 0, 0); x.XSync(d, 0)`,
    ]),
});
