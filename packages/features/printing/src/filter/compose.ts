import { PDFDocument } from "@cantoo/pdf-lib";
import { formatOf } from "../formats.ts";
import { type Layout, leavesPagesAlone } from "../layout.ts";
import { JOB_BYTES } from "../protocol.ts";
import { tooLarge } from "../refusal.ts";
import { addPicture } from "./picture.ts";
import { embedPng } from "./png.ts";
import { convertPostScript } from "./postscript.ts";
import { shareSheets } from "./shared-sheets.ts";
import { checkPageCount, sheetOrder } from "./sheet-order.ts";
import { addText } from "./text.ts";

async function addPages(pdf: PDFDocument, source: PDFDocument, indices = source.getPageIndices()): Promise<void> {
  checkPageCount(pdf.getPageCount() + indices.length);
  for (const page of await pdf.copyPages(source, indices)) pdf.addPage(page);
}

async function collectPages(documents: (() => Buffer)[], layout: Layout, unicodeFont: string): Promise<PDFDocument> {
  const { paper, isLandscape } = layout;
  const size: [number, number] = isLandscape ? [paper.height, paper.width] : [paper.width, paper.height];
  const pages = await PDFDocument.create();
  for (const read of documents) {
    const bytes = read();
    const format = formatOf(bytes);
    // The library takes a view's whole buffer for its content, and a Buffer's slice for a copy.
    const whole = bytes.length === bytes.buffer.byteLength ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
    if (format === "application/pdf" || format === "application/postscript") {
      const source = await PDFDocument.load(
        format === "application/pdf" ? whole : new Uint8Array(convertPostScript(bytes, size)),
      );
      if (documents.length === 1) return source;
      await addPages(pages, source);
    } else if (format === "text/plain") await addText(pages, new TextDecoder().decode(bytes), size, unicodeFont);
    else addPicture(pages, await (format === "image/png" ? embedPng(pages, bytes) : pages.embedJpg(whole)), size);
  }
  // Only now do fonts and pictures become a part of the document.
  await pages.flush();
  return pages;
}

/** The PDF has the sheets that would have come out of a real printer. A document is read when its turn has come. */
export async function compose(documents: (() => Buffer)[], layout: Layout, unicodeFont: string): Promise<Uint8Array> {
  let sheets = await collectPages(documents, layout, unicodeFont);
  checkPageCount(sheets.getPageCount());
  if (layout.pagesPerSheet > 1) sheets = await shareSheets(sheets, layout);
  if (!leavesPagesAlone({ ...layout, pagesPerSheet: 1 })) {
    const chosen = await PDFDocument.create();
    await addPages(chosen, sheets, sheetOrder(sheets.getPageCount(), layout));
    sheets = chosen;
  }
  const pdf = await sheets.save();
  if (pdf.length > JOB_BYTES) throw tooLarge();
  return pdf;
}
