// What the encoder's tests ask of a page and of its container.
import { expect } from "vitest";

/**
 * Runs in the page. `played` notes each frame of video that is drawn: how it was decoded, where it goes, and the parts
 * that show. `painted` counts the encoder's pictures, and the copies and JPEGs in them.
 */
function spy() {
  const context = CanvasRenderingContext2D.prototype;
  const { drawImage, rect, beginPath } = context;
  let parts = [];
  window.played = { frames: 0 };
  window.painted = { pictures: 0, copies: 0, jpegs: 0 };
  const { parse } = JSON;
  JSON.parse = (...details) => {
    const value = parse(...details);
    if (value?.type === "picture") window.painted.pictures++;
    return value;
  };
  context.beginPath = function () {
    parts = [];
    beginPath.call(this);
  };
  context.rect = function (...box) {
    parts.push(box);
    rect.apply(this, box);
  };
  context.drawImage = function (picture, ...box) {
    const by = picture.constructor.name;
    if (/Video/.test(by)) window.played = { frames: window.played.frames + 1, by, box, parts };
    if (by === "ImageBitmap") window.painted.jpegs++;
    if (picture === this.canvas) window.painted.copies++;
    drawImage.call(this, picture, ...box);
  };
}

/** For a container's `files`. As an image's own script, it runs in any browser. */
export const SPY = { "/opt/noVNC/custom/spy.js": `(${spy})()` };

/** Waves stand in for a film. `npm run test:pictures` has a real one, in real players. */
export const WAVES = `
import gi, itertools, math, random
gi.require_versions({"Gtk": "3.0", "GdkPixbuf": "2.0"})
from gi.repository import GdkPixbuf, GLib, Gtk
def picture(turn):
    shade = lambda x, y: int(120 + 80 * math.sin(x / 30 + turn) * math.cos(y / 20 + turn)) + random.randrange(4)
    rgb = bytes(part for y in range(150) for x in range(200) for part in (shade(x, y), shade(y, x), 90))
    return GdkPixbuf.Pixbuf.new_from_bytes(GLib.Bytes(rgb), 0, False, 8, 200, 150, 600)
pictures, image, window = itertools.cycle([picture(turn) for turn in range(7)]), Gtk.Image(), Gtk.Window()
window.add(image)
window.show_all()
GLib.timeout_add(50, lambda: image.set_from_pixbuf(next(pictures)) or True)
Gtk.main()`;

export const played = (page) => page.evaluate(() => window.played ?? { frames: 0 });

/** Waits for more frames of video, and resolves with what is known of the last. */
export async function plays(page) {
  const { frames } = await played(page);
  await expect.poll(async () => (await played(page)).frames).toBeGreaterThan(frames + 10);
  return played(page);
}

export const painted = (page) => page.evaluate(() => window.painted);

/** Waits for more of the encoder's pictures. */
export async function isPainted(page) {
  const before = (await painted(page))?.pictures ?? 0;
  await expect.poll(async () => (await painted(page))?.pictures).toBeGreaterThan(before + 10);
}

export const ENCODER = "pgrep -f 'picture-encode[r].cjs'";

/** xwd would read windows with an alpha channel by themselves, and so miss what the compositor makes of them. */
const DUMP = `
import ctypes as c, sys
X = c.CDLL("libX11.so.6")
X.XOpenDisplay.restype, X.XGetImage.restype = c.c_void_p, c.POINTER(c.c_void_p * 3)
display = c.c_void_p(X.XOpenDisplay(None))
size = X.XDisplayWidth(display, 0), X.XDisplayHeight(display, 0)
image = X.XGetImage(display, c.c_long(X.XDefaultRootWindow(display)), 0, 0, *size, c.c_long(-1), 2).contents
sys.stdout.buffer.write(c.string_at(image, 8) + c.string_at(image[2], 4 * size[0] * size[1]))`;

/** The X server's screen. A pixel is blue, green, red and a fourth byte. */
export async function readScreen(container) {
  const { bytes } = await container.exec('python3 -c "$DUMP"', { env: { DUMP } });
  return { width: bytes.readUInt32LE(0), height: bytes.readUInt32LE(4), pixels: bytes.subarray(8) };
}

/**
 * The count of pixels in which the page's picture differs from the X server's, in the whole screen or a box of it.
 * `showsPointer` leaves out the place of the pointer, which a page draws while someone else moves it.
 */
export async function differences(page, container, box, { showsPointer } = {}) {
  const pointer = showsPointer && (await container.sh("xdotool getmouselocation")).match(/\d+/g);
  const { width, height, pixels } = await readScreen(container);
  const [x, y, across, down] = box ?? [0, 0, width, height];
  const text = await page
    .locator("canvas")
    .first()
    .evaluate(
      (canvas, where) => new Uint8Array(canvas.getContext("2d").getImageData(...where).data.buffer).toBase64(),
      [x, y, across, down],
    );
  const shown = Buffer.from(text, "base64");
  let count = 0;
  for (let pixel = 0; pixel < across * down; pixel++) {
    if (pointer && Math.hypot(x + (pixel % across) - pointer[0], y + pixel / across - pointer[1]) < 48) continue;
    const at = 4 * ((y + Math.floor(pixel / across)) * width + x + (pixel % across));
    if (pixels.readUIntLE(at, 3) !== shown.readUIntBE(4 * pixel, 3)) count++;
  }
  return count;
}

export const besidePointer = (page, container) => differences(page, container, undefined, { showsPointer: true });

export async function becomesExact(page, container, box) {
  // The server draws the pointer into the picture for a viewer who has not moved it.
  await page
    .locator("canvas")
    .first()
    .hover({ position: { x: 3, y: 3 }, force: true });
  await expect.poll(() => differences(page, container, box)).toBe(0);
}
