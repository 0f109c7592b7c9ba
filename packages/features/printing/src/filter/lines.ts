import { stripVTControlCharacters } from "node:util";

const TAB_COLUMNS = 8;

/** Without a terminal's colours, the overstrikes of manual pages, and control characters that move nothing. */
export const plainText = (text: string): string =>
  stripVTControlCharacters(text)
    .normalize()
    .replace(/\r\n?/g, "\n")
    .replace(/.[\b]/gu, "")
    .replace(/(?![\t\n\f])[\p{Cc}\p{Cf}]/gu, "");

function expandTabs(line: string): string {
  let expanded = "";
  for (const [index, part] of line.split("\t").entries()) {
    expanded += index === 0 ? part : " ".repeat(TAB_COLUMNS - (expanded.length % TAB_COLUMNS)) + part;
  }
  return expanded;
}

/** Breaks after the last space that fits, or within a word that is longer than a line. */
export function* wrap(line: string, room: number, widthOf: (character: string) => number): Generator<string> {
  const row: string[] = [];
  let used = 0;
  for (const character of expandTabs(line)) {
    while (row.length > 0 && used + widthOf(character) > room) {
      yield row.splice(0, row.lastIndexOf(" ") + 1 || row.length).join("");
      used = row.reduce((sum, each) => sum + widthOf(each), 0);
    }
    row.push(character);
    used += widthOf(character);
  }
  yield row.join("");
}
