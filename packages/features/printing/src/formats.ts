import { isUtf8 } from "node:buffer";
import { Refusal } from "./refusal.ts";

export const FORMATS = ["application/pdf", "image/jpeg", "image/png", "text/plain"] as const;

export const PDF_MARK = "%PDF-";
const MAKE_PDF = "Convert it to PDF first.";

/** By its content, since most programs declare no format. */
export function formatOf(document: Buffer): (typeof FORMATS)[number] | "application/postscript" {
  const start = document.toString("latin1", 0, 16);
  if (start === "") throw new Refusal("format", "The document is empty.", "Check what was sent to the printer.");
  if (start.startsWith(PDF_MARK)) return "application/pdf";
  if (start.startsWith("\xff\xd8\xff")) return "image/jpeg";
  if (start.startsWith("\x89PNG")) return "image/png";
  if (["%!", "\x04%!"].some((mark) => start.startsWith(mark))) return "application/postscript";
  if (start.startsWith("\x1b%-12345X")) {
    throw new Refusal("format", "The document is in PJL or PCL, which this printer does not read.", MAKE_PDF);
  }
  if (isUtf8(document) && !document.includes(0)) return "text/plain";
  throw new Refusal("format", "The document is not PDF, JPEG, PNG or text in UTF-8.", MAKE_PDF);
}
