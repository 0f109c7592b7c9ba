// The PDF library decodes a PNG whole, which takes 400 MB for a scanned page. But PDF can hold PNG's rows as they are.
import { once } from "node:events";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { createDeflate, createInflate } from "node:zlib";
import { type PDFDocument, PDFHexString, type PDFRef } from "@cantoo/pdf-lib";
import type { Picture } from "./picture.ts";

/** By PNG's colour type. */
const SAMPLES: Record<number, [colours: number, alphas: number]> = {
  0: [1, 0],
  2: [3, 0],
  3: [1, 0],
  4: [1, 1],
  6: [3, 1],
};
const INDEXED = 3;
const PNG_PREDICTORS = 15;

function chunksOf(png: Buffer): Record<string, Buffer[] | undefined> {
  const chunks: Record<string, Buffer[]> = Object.create(null);
  for (let at = 8; at + 12 <= png.length; at += 12 + png.readUInt32BE(at)) {
    const name = png.toString("latin1", at + 4, at + 8);
    chunks[name] ??= [];
    chunks[name].push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  return chunks;
}

/** Each begins with the byte that names its filter. */
async function* rowsOf(compressed: Buffer[], rowBytes: number, height: number): AsyncIterable<Buffer> {
  let [rest, count]: [Buffer, number] = [Buffer.alloc(0), 0];
  for await (const bytes of Readable.from(compressed).pipe(createInflate({ chunkSize: 256 * 1024 }))) {
    for (rest = Buffer.concat([rest, bytes]); rest.length >= rowBytes; rest = rest.subarray(rowBytes)) {
      yield rest.subarray(0, rowBytes);
      if (++count === height) return;
    }
  }
  throw new Error("The picture is cut short");
}

/** A filter works on each channel alone, so the channels can be parted without undoing it. */
function pick(row: Buffer, first: number, count: number, pixelBytes: number): Buffer {
  const picked = Buffer.alloc(1 + ((row.length - 1) / pixelBytes) * count, row[0]);
  for (let from = 1 + first, to = 1; to < picked.length; from += pixelBytes) {
    for (let byte = 0; byte < count; byte++) picked[to++] = row[from + byte] as number;
  }
  return picked;
}

async function partAlpha(rows: AsyncIterable<Buffer>, colourBytes: number, alphaBytes: number): Promise<Buffer[]> {
  const planes = [
    { first: 0, count: colourBytes, deflate: createDeflate({ level: 3 }) },
    { first: colourBytes, count: alphaBytes, deflate: createDeflate({ level: 3 }) },
  ];
  const compressed = Promise.all(planes.map(({ deflate }) => buffer(deflate)));
  for await (const row of rows) {
    for (const { first, count, deflate } of planes) {
      if (!deflate.write(pick(row, first, count, colourBytes + alphaBytes))) await once(deflate, "drain");
    }
  }
  for (const { deflate } of planes) deflate.end();
  return compressed;
}

export async function embedPng(pdf: PDFDocument, png: Buffer): Promise<Picture> {
  const { IHDR: [header] = [], PLTE: [palette] = [], IDAT: data = [], tRNS: transparency } = chunksOf(png);
  const [depth = 0, type = -1, , , isInterlaced] = header?.subarray(8) ?? [];
  const [colours, alphas] = SAMPLES[type] ?? [];
  // PDF has no form for these. The library also says what is wrong with a damaged one.
  if (!header || !colours || isInterlaced || transparency) return pdf.embedPng(new Uint8Array(png));
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  const rows = rowsOf(data, 1 + Math.ceil((width * depth * (colours + (alphas ?? 0))) / 8), height);
  if (!alphas) for await (const _ of rows);
  const [colour, alpha] = alphas ? await partAlpha(rows, (colours * depth) / 8, depth / 8) : [Buffer.concat(data)];

  const register = (bytes: Buffer, Colors: number, more: object): PDFRef =>
    pdf.context.register(
      pdf.context.stream(bytes, {
        ...{ Type: "XObject", Subtype: "Image", Width: width, Height: height, BitsPerComponent: depth },
        ...{ Filter: "FlateDecode", ColorSpace: Colors === 3 ? "DeviceRGB" : "DeviceGray", ...more },
        DecodeParms: { Predictor: PNG_PREDICTORS, Colors, BitsPerComponent: depth, Columns: width },
      }),
    );
  const table = type === INDEXED && palette && [palette.length / 3 - 1, PDFHexString.of(palette.toString("hex"))];
  const more = {
    ...(table && { ColorSpace: ["Indexed", "DeviceRGB", ...table] }),
    SMask: alpha && register(alpha, 1, {}),
  };
  return { ref: register(colour as Buffer, colours, more), width, height };
}
