import type { PDFDocument, PDFImage } from "@cantoo/pdf-lib";

const MARGIN = 18;

/** In the middle of a page of its own, as large as fits. */
export function addPicture(pdf: PDFDocument, picture: PDFImage, [across, down]: [number, number]): void {
  const { width, height } = picture.scaleToFit(across - 2 * MARGIN, down - 2 * MARGIN);
  pdf.addPage([across, down]).drawImage(picture, { x: (across - width) / 2, y: (down - height) / 2, width, height });
}
