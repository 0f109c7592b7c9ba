import { gzipSync } from "node:zlib";
import { PNG } from "pngjs";
import { beforeAll, expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import samples from "./icon-samples.json" with { type: "json" };

const ICONS = "/opt/noVNC/app/images/icons";
let container;

/** Red, with a transparent top half. */
function picture(width, height) {
  const png = new PNG({ width, height, fill: true });
  png.data.fill(Buffer.from([255, 0, 0, 255]), png.data.length / 2);
  return PNG.sync.write(png);
}

const SVG = `<?xml version="1.0"?>
<!-- An <svg> of the same picture, café. -->
<!DOCTYPE svg [<!ENTITY colour "red">]>
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><style>rect { fill: &colour; }</style><rect y="8" width="16" height="8"/></svg>`;

/** The same picture in other formats. */
const SAMPLES = {
  svg: SVG,
  svgz: gzipSync(SVG),
  "svg-latin-1": Buffer.from(SVG, "latin1"),
  "svg-utf-16": Buffer.from(`\ufeff${SVG.replaceAll("\n", "\r\n")}`, "utf16le"),
  "svg-without-namespace": SVG.replace(/ xmlns="[^"]*"/, ""),
  "png-with-a-tail": Buffer.concat([picture(16, 16), Buffer.from("\n")]),
  ...Object.fromEntries(Object.entries(samples).map(([name, text]) => [name, Buffer.from(text, "base64")])),
};

const bytesOf = async (path) => (await container.exec(["cat", path])).bytes;
const pixel = (png, x, y) => [...png.data.subarray((y * png.width + x) * 4).subarray(0, 4)];

beforeAll(async () => {
  container = await readyContainer({
    image: images.gui,
    files: {
      "/square.png": picture(600, 600),
      "/wide.png": picture(100, 50),
      ...Object.fromEntries(Object.entries(SAMPLES).map(([name, content]) => [`/samples/${name}.png`, content])),
      "/cut.svg": SVG.slice(0, -20),
      "/empty.svg": "<svg/>",
      "/cut.webp": SAMPLES.webp.subarray(0, 40),
      "/bomb.svgz": gzipSync(Buffer.alloc(21 * 1024 * 1024)),
    },
  });
});

test("a generic icon is there from the start", async () => {
  expect(PNG.sync.read(await bytesOf(`${ICONS}/master_icon.png`)).width).toBe(512);
});

test("install_app_icon.sh makes every icon and links them from the page", async () => {
  const result = await container.exec(`touch ${ICONS}/stale; install_app_icon.sh file:///square.png`);
  expect(result).toMatchObject({ code: 0, stderr: "" });
  expect(await container.sh(`ls ${ICONS} | xargs`)).toBe(
    "android-chrome-192x192.png android-chrome-512x512-mask.png android-chrome-512x512.png apple-touch-icon.png favicon.ico master_icon.png site.webmanifest stale",
  );
  const apple = PNG.sync.read(await bytesOf(`${ICONS}/apple-touch-icon.png`));
  expect([apple.width, pixel(apple, 90, 10), pixel(apple, 90, 170)]).toEqual([
    180,
    [255, 255, 255, 255],
    [255, 0, 0, 255],
  ]);
  const favicon = PNG.sync.read((await bytesOf(`${ICONS}/favicon.ico`)).subarray(22));
  expect([favicon.width, pixel(favicon, 16, 2)[3]]).toEqual([32, 0]);

  await container.sh("svc restart web");
  const html = await (await fetch(container.url)).text();
  const links = [...html.split(/<!-- (?:BEGIN|END) Favicons -->/)[1].matchAll(/href="([^/"][^"]+\?v=\w{10})"/g)].map(
    (match) => match[1],
  );
  expect(links).toHaveLength(4);
  const { icons } = await (await fetch(new URL(links[3], container.url))).json();
  for (const address of [...links, ...icons.map((icon) => icon.src)]) {
    expect(address).not.toMatch(/^\//);
    expect((await fetch(new URL(address, container.url))).status, address).toBe(200);
  }
});

test("it takes a URL and other places, and only warns of a small icon", async () => {
  await container.sh("echo '<!-- BEGIN Favicons --><!-- END Favicons -->' >/page.html");
  const elsewhere = "--icons-dir /icons --html-file /page.html --no-tools-install";
  await container.sh(
    `install_app_icon.sh http://127.0.0.1:5800/android-chrome-512x512.png ${elsewhere} && grep -q favicon.ico /page.html`,
  );
  expect(await container.exec(`install_app_icon.sh /wide.png ${elsewhere}`)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("100×50"),
  });
});

test("it takes every format by its content, and keeps colours, transparency and which way is up", async () => {
  for (const name of Object.keys(SAMPLES)) {
    await container.sh(`install_app_icon.sh /samples/${name}.png`);
    const png = PNG.sync.read(await bytesOf(`${ICONS}/android-chrome-192x192.png`));
    const [top, bottom] = [pixel(png, 96, 30), pixel(png, 96, 160)];
    // JPEG has no transparency, and is white there.
    expect(name.startsWith("jpeg") ? 255 - top[1] : top[3], name).toBeLessThan(12);
    for (const [at, value] of [255, 0, 0, 255].entries()) expect(Math.abs(bottom[at] - value), name).toBeLessThan(12);
  }
  await container.sh("install_app_icon.sh /samples/svg.png");
  expect(PNG.sync.read(await bytesOf(`${ICONS}/master_icon.png`))).toMatchObject({ width: 512, height: 512 });
});

test.each([
  ["", "usage"],
  ["-h", "usage"],
  ["/missing.png", "cannot be read"],
  ["http://127.0.0.1:5800/missing.png", "status 404"],
  ["/etc/os-release", "is not a PNG image"],
  ["/opt/noVNC/index.html", "is not a PNG image"],
  ["/cut.svg", "is a damaged SVG image"],
  ["/empty.svg", "it draws nothing"],
  ["/cut.webp", "is a damaged WebP image"],
  ["/bomb.svgz", "it holds more than"],
  ["/square.png --html-file /etc/os-release", "lacks the markers"],
])("with '%s' it fails and changes nothing", async (args, message) => {
  const before = await container.sh(`cat ${ICONS}/* | md5sum`);
  expect(await container.exec(`install_app_icon.sh ${args}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
  expect(await container.sh(`cat ${ICONS}/* | md5sum`)).toBe(before);
});
