import type { Paper } from "./papers.ts";

/** The options that print dialogs leave to the print server. */
export interface Layout {
  /** For text and pictures. A PDF has its own. */
  paper: Paper;
  isLandscape: boolean;
  pagesPerSheet: number;
  /** In which directions those follow each other: "lrtb" is left to right, then top to bottom. */
  flow: string;
  /** The first and last sheet of each range, counted from 1. None stands for all. */
  ranges: [number, number][];
  sheets: "all" | "odd" | "even";
  isReversed: boolean;
  copies: number;
  isCollated: boolean;
}

export const PAGES_PER_SHEET = [1, 2, 4, 6, 9, 16];
export const MOST_COPIES = 999;

export const leavesPagesAlone = ({ pagesPerSheet, ranges, sheets, isReversed, copies }: Layout): boolean =>
  pagesPerSheet === 1 && ranges.length === 0 && sheets === "all" && !isReversed && copies === 1;
