import fc from "fast-check";
import { expect, test } from "vitest";
import { findPaper } from "../papers.ts";
import { layoutOf } from "../server/job-layout.ts";
import { plainText, wrap } from "./lines.ts";
import { cellOf } from "./shared-sheets.ts";
import { sheetOrder } from "./sheet-order.ts";

const layout = (options) =>
  layoutOf(new Map(Object.entries(options).map(([name, value]) => [name, [value]])), findPaper("a4"));

test("wrapping loses nothing, and no row is too wide", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[a-cW ]*$/, { size: "medium" }), fc.integer({ min: 2, max: 30 }), (line, room) => {
      const widthOf = (character) => (character === "W" ? 2 : 1);
      const rows = [...wrap(line, room, widthOf)];
      expect(rows.join("")).toBe(line);
      for (const row of rows) expect(row.replaceAll("W", "ww").length).toBeLessThanOrEqual(room);
    }),
  );
});

test("text from a terminal is printed as it looked there", () => {
  expect(plainText("\x1b[31mred\x1b[0m N\bNA\bA\x07\r\n")).toBe("red NA\n");
  expect([...wrap("a\tb two three", 14, () => 1)]).toEqual(["a       b two ", "three"]);
});

test.each([
  [{ "page-ranges": "2-3,5-2147483647" }, [1, 2, 4]],
  [{ "page-set": "even", outputorder: "Reverse" }, [3, 1]],
  [{ "page-ranges": "1-2", copies: "2" }, [0, 1, 0, 1]],
  [{ "page-ranges": "1-2", copies: "2", collate: "False" }, [0, 0, 1, 1]],
])("%j of five sheets", (options, order) => {
  expect(sheetOrder(5, layout(options))).toEqual(order);
});

test.each([
  [{ "page-ranges": "9" }, "None of the document's 6 pages"],
  [{ "page-ranges": "3-1" }, "Name pages like this"],
  [{ copies: "0" }, "Ask for 1 to 999"],
  [{ copies: "999" }, "more than 5000 pages"],
  [{ "number-up": "3" }, "Choose one of 1, 2, 4"],
])("%j is refused", (options, reason) => {
  expect(() => sheetOrder(6, layout(options))).toThrow(reason);
});

test.each([
  ["Letter,Tray1", 612],
  ["iso_a5_148x210mm", 420],
  ["Custom.4x6in", 288],
  ["Custom.1x1", 595],
])("the paper %s is %i points wide", (media, width) => {
  expect(Math.round(layout({ media }).paper.width)).toBe(width);
});

test.each(["lrtb", "lrbt", "rltb", "rlbt", "tblr", "tbrl", "btlr", "btrl"])("the flow %s fills each cell", (flow) => {
  const cells = [0, 1, 2, 3, 4, 5].map((index) => cellOf(index, 3, 2, flow).join(""));
  expect(cells.toSorted()).toEqual(["00", "01", "10", "11", "20", "21"]);
});
