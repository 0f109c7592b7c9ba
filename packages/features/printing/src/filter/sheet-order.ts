import type { Layout } from "../layout.ts";
import { Refusal } from "../refusal.ts";

const MOST_PAGES = 5000;

export function checkPageCount(count: number): void {
  if (count > MOST_PAGES)
    throw new Refusal("size", `The job has more than ${MOST_PAGES} pages.`, "Print fewer at once.");
}

/** Which of the sheets are printed, counted from 0, in their order and with their copies. */
export function sheetOrder(count: number, { ranges, sheets, isReversed, copies, isCollated }: Layout): number[] {
  const chosen = Array.from({ length: count }, (_, index) => index + 1)
    .filter((number) => ranges.length === 0 || ranges.some(([first, last]) => number >= first && number <= last))
    .filter((number) => sheets === "all" || number % 2 === (sheets === "odd" ? 1 : 0))
    .map((number) => number - 1);
  if (chosen.length === 0) {
    throw new Refusal("pages", `None of the document's ${count} pages is among those chosen.`, "Choose other pages.");
  }
  checkPageCount(chosen.length * copies);
  if (isReversed) chosen.reverse();
  return isCollated ? Array(copies).fill(chosen).flat() : chosen.flatMap((index) => Array(copies).fill(index));
}
