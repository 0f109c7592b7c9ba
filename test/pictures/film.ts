// A real film, with each frame's number drawn into it, and the means to read that number off a page.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { startContainer } from "../support/container.ts";
import { repository } from "../support/images.ts";

const SOURCE = "/usr/share/doc/opencv-doc/opencv4/html/box.mp4.gz";

/** The benchmark's stacks share this image, so that they run one application with the same libraries and fonts. */
export const FILM_IMAGE = `${repository}:bench`;
export const FILM_PACKAGES = `ffmpeg fonts-dejavu-core mpv novnc openbox opencv-doc procps tigervnc-standalone-server
  websockify x11-apps x11-utils xdotool xterm -o Dpkg::Options::=--path-include=${SOURCE}`;
export const FILM = { width: 1280, height: 720, frames: 450, rate: 30 };
/** A row of squares, one for each bit, white for 1. */
export const NUMBER = { x: 64, y: 64, side: 32, bits: 9 };

const CACHE = "node_modules/.cache/film";

const square = (bit, colour) =>
  `drawbox=x=${NUMBER.x + bit * NUMBER.side}:y=${NUMBER.y}:w=${NUMBER.side}:h=${NUMBER.side}:t=fill:c=${colour}`;
const squares = Array.from({ length: NUMBER.bits }, (_, bit) => [
  square(bit, "black"),
  `${square(bit, "white")}:enable='mod(floor(n/${2 ** bit}),2)'`,
]);
const filters = [
  `setpts=N/${FILM.rate}/TB`,
  `scale=${FILM.width}:${FILM.height}`,
  "setsar=1",
  ...squares.flat(),
].join();

/** It beeps while the number's fifth bit has just turned white, which is every 32nd frame. */
const BEEPS = `aevalsrc='0.5*sin(2*PI*1000*t)*between(mod(t*${FILM.rate},32),16,20)':s=48000`;

// MPEG-2 is cheap to decode, which leaves the two cores to what is measured.
const MAKE = `zcat ${SOURCE} >/tmp/box.mp4
ffmpeg -v fatal -i /tmp/box.mp4 -f lavfi -i "${BEEPS}" -map 0:v -map 1:a -t ${FILM.frames / FILM.rate} \\
  -vf "${filters}" -r ${FILM.rate} -c:v mpeg2video -q:v 2 -c:a pcm_s16le -f matroska /tmp/film.mkv`;

/** For a container's `files`. */
export async function filmFile() {
  if (!existsSync(`${CACHE}/film.mkv`)) {
    const maker = await startContainer({ image: FILM_IMAGE, command: ["sleep", "infinity"], ports: [] });
    await maker.sh(MAKE);
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${CACHE}/part`, (await maker.exec("cat /tmp/film.mkv")).bytes);
    renameSync(`${CACHE}/part`, `${CACHE}/film.mkv`);
    await maker.remove();
  }
  return { "/film.mkv": readFileSync(`${CACHE}/film.mkv`) };
}

export const FFPLAY =
  "SDL_RENDER_DRIVER=software SDL_FRAMEBUFFER_ACCELERATION=0 exec ffplay -v error -loop 0 -left 0 -top 0 /film.mkv";

/** Runs in the page, and notes in `window.seen` each number that the canvas has as the browser paints, and when. */
export function watchNumbers({ x, y, side, bits }) {
  window.seen = [];
  window.numberShown = () => {
    const canvas = [...document.querySelectorAll("canvas")].find(({ width }) => width > 600);
    const row = canvas?.getContext("2d").getImageData(x, y + side / 2, side * bits, 1).data;
    let number = 0;
    for (let bit = 0; row && bit < bits; bit++) if (row[4 * (bit + 0.5) * side + 1] > 128) number += 2 ** bit;
    return number;
  };
  const look = () => {
    const number = window.numberShown();
    if (number !== window.seen.at(-1)?.number) window.seen.push({ number, at: Date.now() });
    requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}

export const WATCH_NUMBERS = `(${watchNumbers})(${JSON.stringify(NUMBER)})`;

/** One frame of the source, as red, green and blue. */
export async function sourceFrame(container, number) {
  const select = `-vf 'select=eq(n\\,${number})' -frames:v 1`;
  return (await container.exec(`ffmpeg -v error -i /film.mkv -an ${select} -f rawvideo -pix_fmt rgb24 -`)).bytes;
}

/** Of the three colours together, in dB. `shown` has a fourth byte for each pixel. */
export function psnr(source, shown) {
  let sum = 0;
  for (let at = 0; at < source.length; at++) sum += (source[at] - shown[at + Math.floor(at / 3)]) ** 2;
  return 10 * Math.log10((255 ** 2 * source.length) / sum);
}
