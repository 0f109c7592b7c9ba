import { quote } from "@baseimage-gui/errors";
import type { Options } from "../ipp/values.ts";
import { type Layout, MOST_COPIES, PAGES_PER_SHEET } from "../layout.ts";
import { findPaper, type Paper } from "../papers.ts";
import { Refusal } from "../refusal.ts";

/** Of "orientation-requested". */
const LANDSCAPES = ["4", "5"];

const unsupported = (option: string, value: string, fix: string): Refusal =>
  new Refusal("other", `The option ${option} is ${quote(value)}.`, fix);

function rangeIn(text: string): [number, number] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
  if (Number(first) >= 1 && Number(last) >= Number(first)) return [Number(first), Number(last)];
  throw unsupported("page-ranges", text, "Name pages like this: 1-3,7.");
}

/** Each option goes by the names that IPP, CUPS and PPD files have for it. Those that only paper needs are ignored. */
export function layoutOf(options: Options, defaultPaper: Paper): Layout {
  const all = (...names: string[]): string[] =>
    names.flatMap((name) => options.get(name) ?? []).flatMap((value) => value.toLowerCase().split(","));
  const [copies = "1"] = all("copies");
  const [pagesPerSheet = "1"] = all("number-up");
  const [collate] = all("collate");
  if (!/^[1-9]\d*$/.test(copies) || Number(copies) > MOST_COPIES) {
    throw unsupported("copies", copies, `Ask for 1 to ${MOST_COPIES}.`);
  }
  if (!PAGES_PER_SHEET.includes(Number(pagesPerSheet))) {
    throw unsupported("number-up", pagesPerSheet, `Choose one of ${PAGES_PER_SHEET.join(", ")}.`);
  }
  return {
    paper: all("pagesize", "media").map(findPaper).find(Boolean) ?? defaultPaper,
    isLandscape: all("landscape").includes("true") || LANDSCAPES.includes(all("orientation-requested").join()),
    pagesPerSheet: Number(pagesPerSheet),
    flow: all("number-up-layout").find((flow) => /^((lr|rl)(tb|bt)|(tb|bt)(lr|rl))$/.test(flow)) ?? "lrtb",
    ranges: all("page-ranges").map(rangeIn),
    sheets: all("page-set").find((set) => set === "odd" || set === "even") ?? "all",
    isReversed: all("outputorder").includes("reverse"),
    copies: Number(copies),
    isCollated: collate ? collate === "true" : !all("multiple-document-handling").join().includes("uncollated"),
  };
}
