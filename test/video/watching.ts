// What the video's tests ask of a page and of its container.
import { expect } from "vitest";

/** Runs in the page, and notes each decoded frame that is drawn: how it was decoded, where it goes, and the parts that show. */
function spy() {
  const context = CanvasRenderingContext2D.prototype;
  const { drawImage, rect, beginPath } = context;
  let parts = [];
  window.played = { frames: 0 };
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
    drawImage.call(this, picture, ...box);
  };
}

/** For a container's `files`. As an image's own script, it runs in any browser. */
export const SPY = { "/opt/noVNC/custom/spy.js": `(${spy})()` };

export const played = (page) => page.evaluate(() => window.played ?? { frames: 0 });

/** Waits for more frames of video, and resolves with what is known of the last. */
export async function plays(page) {
  const { frames } = await played(page);
  await expect.poll(async () => (await played(page)).frames).toBeGreaterThan(frames + 10);
  return played(page);
}

export const ENCODER = "pgrep -f 'video-encode[r].cjs'";

/** The count of pixels in which the page's picture differs from the X server's, in the whole screen or a box of it. */
export async function differences(page, container, box) {
  const { bytes: dump } = await container.exec("xwd -root -silent");
  const [headBytes, width, height, bits, rowBytes, colours] = [0, 16, 20, 44, 48, 76].map((at) =>
    dump.readUInt32BE(at),
  );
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
    const at =
      headBytes + 12 * colours + (y + Math.floor(pixel / across)) * rowBytes + (bits / 8) * (x + (pixel % across));
    if (dump.readUIntLE(at, 3) !== shown.readUIntBE(4 * pixel, 3)) count++;
  }
  return count;
}

export async function becomesExact(page, container, box) {
  // The server draws the pointer into the picture for a viewer who has not moved it.
  await page
    .locator("canvas")
    .first()
    .hover({ position: { x: 3, y: 3 }, force: true });
  await expect.poll(() => differences(page, container, box)).toBe(0);
}
