import { PDFDocument } from "@cantoo/pdf-lib";
import { formatOf } from "../formats.ts";
import { JOB_BYTES } from "../protocol.ts";
import { tooLarge } from "../refusal.ts";
import type { Order } from "./messages.ts";
import { addPicture } from "./picture.ts";
import { shareSheets } from "./shared-sheets.ts";
import { checkPageCount, sheetOrder } from "./sheet-order.ts";
import { addText } from "./text.ts";

/** Fonts and pictures become a part of a document only when it is saved. */
const settled = async (pdf: PDFDocument): Promise<PDFDocument> => PDFDocument.load(await pdf.save());

async function addPages(pdf: PDFDocument, source: PDFDocument, indices = source.getPageIndices()): Promise<void> {
  checkPageCount(pdf.getPageCount() + indices.length);
  for (const page of await pdf.copyPages(source, indices)) pdf.addPage(page);
}

/** The PDF has the sheets that would have come out of a real printer. */
export async function compose({ documents, layout }: Order, unicodeFont: string): Promise<Uint8Array> {
  const { paper, isLandscape } = layout;
  const size: [number, number] = isLandscape ? [paper.height, paper.width] : [paper.width, paper.height];
  const pages = await PDFDocument.create();
  for (const document of documents) {
    const format = formatOf(document);
    // The libraries take a view's whole buffer for its content.
    const bytes = new Uint8Array(document);
    if (format === "application/pdf") await addPages(pages, await PDFDocument.load(bytes));
    else if (format === "text/plain") await addText(pages, new TextDecoder().decode(bytes), size, unicodeFont);
    else addPicture(pages, await (format === "image/png" ? pages.embedPng(bytes) : pages.embedJpg(bytes)), size);
  }
  let sheets = await settled(pages);
  if (layout.pagesPerSheet > 1) sheets = await settled(await shareSheets(sheets, layout));
  const result = await PDFDocument.create();
  await addPages(result, sheets, sheetOrder(sheets.getPageCount(), layout));
  const pdf = await result.save();
  if (pdf.length > JOB_BYTES) throw tooLarge();
  return pdf;
}
