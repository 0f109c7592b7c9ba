import { degrees, drawImage, type PDFDocument, type PDFRef } from "@cantoo/pdf-lib";

const MARGIN = 18;

export interface Picture {
  ref: PDFRef;
  width: number;
  height: number;
}

/** In the middle of a page of its own, as large as fits. */
export function addPicture(pdf: PDFDocument, picture: Picture, [across, down]: [number, number]): void {
  const scale = Math.min((across - 2 * MARGIN) / picture.width, (down - 2 * MARGIN) / picture.height);
  const [width, height, none] = [scale * picture.width, scale * picture.height, degrees(0)];
  const place = { x: (across - width) / 2, y: (down - height) / 2, width, height };
  const page = pdf.addPage([across, down]);
  const name = page.node.newXObject("Image", picture.ref);
  page.pushOperators(...drawImage(name, { ...place, rotate: none, xSkew: none, ySkew: none }));
}
