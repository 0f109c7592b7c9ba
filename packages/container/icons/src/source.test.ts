import { ExplainedError } from "@baseimage-gui/errors";
import fc from "fast-check";
import { expect, test } from "vitest";
import samples from "../../../../test/desktop/icon-samples.json" with { type: "json" };
import { parseColour } from "./formats/x-colour.ts";
import { decodeIcon } from "./source.ts";

const decode = (content) => decodeIcon(Buffer.from(content), "It");
const pixelsOf = async (content) => (await decode(content)).data.toString("hex").match(/.{8}/g);
const words = (...values) => Buffer.from(new Int32Array(values).buffer);
const [RED, GREEN, BLUE, CLEAR] = ["ff0000ff", "00ff00ff", "0000ffff", "00000000"];

const PALETTE = [0xff0000, 0xff00, 0xff];
function bitmap({ width, height, depth, method = 0, table = depth <= 8 ? PALETTE : [] }, ...pixels) {
  const colours = method === 3 ? 0 : table.length;
  const head = words(40, width, height, 1 | (depth << 16), method, 0, 0, 0, colours, 0, ...table);
  return { head, body: Buffer.concat([head, ...pixels.map((row) => Buffer.from(row))]) };
}
const bmp = ({ head, body }) => Buffer.concat([Buffer.from("BM"), words(0, 0, 14 + head.length), body]);

function ico(...bitmaps) {
  let at = 6 + 16 * bitmaps.length;
  const entries = bitmaps.map(({ body }) => {
    at += body.length;
    return words(0, 0, body.length, at - body.length);
  });
  return Buffer.concat([Buffer.from([0, 0, 1, 0, bitmaps.length, 0]), ...entries, ...bitmaps.map(({ body }) => body)]);
}

const grid = (most) =>
  fc
    .integer({ min: 1, max: 11 })
    .chain((width) =>
      fc.array(fc.array(fc.nat(most), { minLength: width, maxLength: width }), { minLength: 1, maxLength: 4 }),
    );

test("a BMP of any width, depth and direction gives its pixels", async () => {
  const holds = async (rows, depth, isTopDown) => {
    const stored = rows.map((row) => {
      const bits = row.map((index) => index.toString(2).padStart(depth, "0")).join("");
      const bytes = bits.padEnd(Math.ceil(bits.length / 32) * 32, "0").match(/.{8}/g);
      return bytes.map((byte) => Number.parseInt(byte, 2));
    });
    const about = { width: rows[0].length, height: isTopDown ? -rows.length : rows.length, depth };
    const file = bmp(bitmap(about, ...(isTopDown ? stored : stored.reverse())));
    expect(await pixelsOf(file)).toEqual(rows.flat().map((index) => [RED, GREEN][index]));
  };
  await fc.assert(fc.asyncProperty(grid(1), fc.constantFrom(1, 2, 4, 8), fc.boolean(), holds));
});

test.each([
  ["24 bits", { depth: 24 }, [0, 0, 255, 0, 255, 0, 255, 0, 0, 0, 0, 0]],
  ["32 bits without alpha", { depth: 32 }, words(...PALETTE)],
  ["masks", { depth: 16, method: 3, table: [0xf800, 0x7e0, 0x1f] }, words(0x07e0f800, 0x1f)],
  ["runs of bytes", { depth: 8, method: 1 }, [0, 3, 0, 1, 2, 0, 0, 1]],
  ["runs of half bytes", { depth: 4, method: 2 }, [2, 0x01, 1, 0x20, 0, 1]],
])("a BMP with %s", async (_, about, row) => {
  expect(await pixelsOf(bmp(bitmap({ width: 3, height: 1, ...about }, row)))).toEqual([RED, GREEN, BLUE]);
});

test("an ICO gives its largest picture in the most colours, with its mask where it has no alpha", async () => {
  const small = bitmap({ width: 1, height: 2, depth: 32 }, words(-1), words(0));
  const poor = bitmap({ width: 2, height: 2, depth: 8 }, words(0), words(0));
  const best = bitmap({ width: 2, height: 2, depth: 32 }, words(0xff, 0), [0b01000000, 0, 0, 0]);
  expect(await pixelsOf(ico(small, poor, best))).toEqual([BLUE, CLEAR]);
});

test("an XPM gives its pixels, whatever its keys and its line ends are", async () => {
  const colours = ["s none c None", "c #F00 m black", "m white\tc green", "g #00000000ffff"];
  const keys = fc.uniqueArray(fc.string({ unit: fc.constantFrom(..." c/*\\,é"), minLength: 2, maxLength: 2 }), {
    minLength: 4,
    maxLength: 4,
  });
  const holds = async (rows, key, end) => {
    const lines = [
      `${rows[0].length} ${rows.length} 4 2 0 0`,
      ...colours.map((colour, index) => `${key[index]} ${colour}`),
      ...rows.map((row) => row.map((index) => key[index]).join("")),
    ];
    const file = `/* XPM */${end}static char *a[] = {${lines.map((line) => `/* "so" */ "${line}"`).join(`,${end}`)}};`;
    expect(await pixelsOf(file)).toEqual(rows.flat().map((index) => [CLEAR, RED, GREEN, BLUE][index]));
  };
  await fc.assert(fc.asyncProperty(grid(3), keys, fc.constantFrom("\n", "\r\n"), holds));
  expect(await pixelsOf("! XPM2\n1 1 1 1\na c blue\na\n")).toEqual([BLUE]);
});

test("colours have the values that X gives them", () => {
  expect(["Light Grey", "gray", "grey20", "gold3", "constructor"].map(parseColour)).toEqual([
    [211, 211, 211, 255],
    [190, 190, 190, 255],
    [51, 51, 51, 255],
    [205, 173, 0, 255],
    undefined,
  ]);
});

test.each([
  ["BMP", bmp(bitmap({ width: 1e6, height: 1e6, depth: 8, method: 1 }))],
  ["XPM", '/* XPM */ "9000 1 1 1"'],
  ["JPEG", Buffer.from("ffd8ffc0000b08ffffffff01011100", "hex")],
  ["WebP", Buffer.from("RIFF\0\0\0\0WEBPVP8X\n\0\0\0\0\0\0\0zzzzzz")],
])("a %s that claims to be huge is refused before it is decoded", async (_, file) => {
  await expect(decode(file)).rejects.toThrow("more than 8192 pixels");
});

test("a damaged file gives a whole picture or an explanation", async () => {
  const holds = async (name, place, byte, isCut) => {
    const file = Buffer.from(samples[name], "base64");
    file[place % file.length] = byte;
    const result = await decode(isCut ? file.subarray(0, place % file.length) : file).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(ExplainedError);
    else expect(result.data.length).toBe(result.width * result.height * 4);
  };
  const names = fc.constantFrom("bmp", "ico", "xpm", "gif", "jpeg");
  await fc.assert(fc.asyncProperty(names, fc.nat(), fc.nat(255), fc.boolean(), holds), { numRuns: 300 });
});

test("an interlaced GIF, whose codes grow longer, gives its pixels", async () => {
  const file = "R0lGODlhCQAKAPAAAP8AAAAA/yH5BAAAAAAALAAAAAAJAAoAQAIQhH8RoLwNn3So0mgR3jObAgA7";
  const isRed = (at) => (((at % 9) + 1) * Math.floor(at / 9)) % 3 === 0;
  const expected = Array.from({ length: 90 }, (_, at) => (isRed(at) ? RED : BLUE));
  expect(await pixelsOf(Buffer.from(file, "base64"))).toEqual(expected);
});
