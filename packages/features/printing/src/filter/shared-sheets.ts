import { degrees, PDFDocument, type PDFPage } from "@cantoo/pdf-lib";
import type { Layout } from "../layout.ts";

interface Size {
  width: number;
  height: number;
}

const quarterTurns = (page: PDFPage): number => Math.round(page.getRotation().angle / 90) & 3;
const turned = ({ width, height }: Size): Size => ({ width: height, height: width });
const shownSize = (page: PDFPage): Size => (quarterTurns(page) % 2 ? turned(page.getCropBox()) : page.getCropBox());

/** Two or six pages fit best on a sheet that is turned. */
function gridFor(count: number, page: Size): { sheet: Size; columns: number; rows: number } {
  const few = Math.floor(Math.sqrt(count));
  const sheet = few * few === count ? page : turned(page);
  const columns = sheet.width > sheet.height ? count / few : few;
  return { sheet, columns, rows: count / columns };
}

/** The column from the left, and the row from the top. */
export function cellOf(index: number, columns: number, rows: number, flow: string): [number, number] {
  const [column, row] = /^(lr|rl)/.test(flow)
    ? [index % columns, Math.floor(index / columns)]
    : [Math.floor(index / rows), index % rows];
  return [flow.includes("rl") ? columns - 1 - column : column, flow.includes("bt") ? rows - 1 - row : row];
}

/** Puts several pages on each sheet, which has the size of the first page. */
export async function shareSheets(source: PDFDocument, { pagesPerSheet, flow }: Layout): Promise<PDFDocument> {
  const pdf = await PDFDocument.create();
  const pages = source.getPages();
  const { sheet, columns, rows } = gridFor(pagesPerSheet, shownSize(source.getPage(0)));
  const cell = { width: sheet.width / columns, height: sheet.height / rows };
  // A blank page may have no content at all, and cannot be embedded without.
  for (const page of pages) page.pushOperators();
  const boxes = pages
    .map((page) => page.getCropBox())
    .map(({ x, y, width, height }) => ({ left: x, bottom: y, right: x + width, top: y + height }));
  for (const [index, embedded] of (await pdf.embedPages(pages, boxes)).entries()) {
    if (index % pagesPerSheet === 0) pdf.addPage([sheet.width, sheet.height]);
    const page = pages[index] as PDFPage;
    const [shown, turns] = [shownSize(page), quarterTurns(page)];
    const scale = Math.min(cell.width / shown.width, cell.height / shown.height);
    const [column, row] = cellOf(index % pagesPerSheet, columns, rows, flow);
    // From the cell's middle to the corner around which the page turns.
    const [toRight, toTop] = [turns >= 2 ? 0.5 : -0.5, turns === 1 || turns === 2 ? 0.5 : -0.5];
    pdf.getPage(pdf.getPageCount() - 1).drawPage(embedded, {
      x: (column + 0.5) * cell.width + toRight * scale * shown.width,
      y: (rows - row - 0.5) * cell.height + toTop * scale * shown.height,
      xScale: scale,
      yScale: scale,
      rotate: degrees(-90 * turns),
    });
  }
  return pdf;
}
