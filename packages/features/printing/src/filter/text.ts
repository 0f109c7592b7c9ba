import { readFileSync } from "node:fs";
import { quote } from "@baseimage-gui/errors";
import fontkit from "@cantoo/fontkit";
import { type PDFDocument, type PDFFont, StandardFonts } from "@cantoo/pdf-lib";
import { Refusal } from "../refusal.ts";
import { plainText, wrap } from "./lines.ts";
import { checkPageCount } from "./sheet-order.ts";

/** In points. With these, 80 columns and 60 lines fit on both A4 and Letter. */
const [SIZE, LINE_HEIGHT, MARGIN] = [10, 12, 36];
/** A stray emoji should not stop a log, but a page of boxes helps nobody. */
const MOST_MISSING_SHARE = 0.1;

function missingFrom(font: PDFFont, text: string): Set<string> {
  const known = new Set(font.getCharacterSet());
  return new Set([...new Set(text)].filter((each) => !"\t\n\f".includes(each) && !known.has(each.codePointAt(0) ?? 0)));
}

/** Courier keeps columns aligned and needs no embedding, but has only the letters of Western Europe. */
async function fontFor(pdf: PDFDocument, text: string, unicodeFont: string): Promise<PDFFont> {
  const courier = await pdf.embedFont(StandardFonts.Courier);
  if (missingFrom(courier, text).size === 0) return courier;
  pdf.registerFontkit(fontkit);
  const font = await pdf.embedFont(readFileSync(unicodeFont), { subset: true });
  const missing = missingFrom(font, text);
  let boxes = 0;
  for (const character of text) if (missing.has(character)) boxes++;
  if (boxes <= MOST_MISSING_SHARE * text.length) return font;
  const what = `The printer's font for plain text lacks ${quote([...missing].slice(0, 5).join(""))}.`;
  throw new Refusal("other", what, "Open the text in an application, and print from there.");
}

/** A form feed begins a new page. */
export async function addText(pdf: PDFDocument, raw: string, size: [number, number], fontFile: string): Promise<void> {
  const text = plainText(raw);
  const font = await fontFor(pdf, text, fontFile);
  const widths = new Map(
    [...new Set(text.replace(/[\t\n\f]/g, "")), " "].map((each) => [each, font.widthOfTextAtSize(each, SIZE)]),
  );
  const [width, height] = size;
  const margin = Math.min(MARGIN, width / 8, height / 8);
  const linesPerPage = Math.floor((height - 2 * margin) / LINE_HEIGHT);
  const addPage = (lines: string[]): void => {
    checkPageCount(pdf.getPageCount() + 1);
    const place = { x: margin, y: height - margin - SIZE };
    pdf.addPage(size).drawText(lines.join("\n"), { ...place, font, size: SIZE, lineHeight: LINE_HEIGHT });
  };
  for (const section of text.replace(/\f\n?$/, "").split("\f")) {
    const lines: string[] = [];
    for (const line of section.replace(/\n$/, "").split("\n")) {
      for (const row of wrap(line, width - 2 * margin, (character) => widths.get(character) ?? 0)) {
        if (lines.length === linesPerPage) addPage(lines.splice(0));
        lines.push(row);
      }
    }
    addPage(lines);
  }
}
