// QtProject.conf, in the INI dialect of QSettings. Qt 5 and 6 share it.
import { folderOf, fromUtf8, lineEndOf, linesOf, type PlacesFormat, urlOf, withLineEnd } from "./format.ts";

const HEADING = /^(\xef\xbb\xbf)?\s*\[/;
const OUR_HEADING = /^(\xef\xbb\xbf)?\s*\[FileDialog\]/;
const ITEM = /(?:"(?:\\.|[^"\\])*"|\\.|[^,"\\])+/g;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
/** Without a width, Qt takes the whole section for damaged, and shows its own places. */
const COMPANIONS = { sidebarWidth: "140", viewMode: "Detail" };

/** Qt 5 writes what is not ASCII as \xHHHH, and Qt 6 as UTF-8. */
function folderIn(item: string): string | undefined {
  const unquote = (_: string, hex?: string, other = ""): string =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[other] ?? other);
  return folderOf(fromUtf8(item).replace(/\\x([\da-f]+)|\\(.)|"/gi, unquote));
}

/** The number of the last line that sets this key of the file dialog, or -1. */
function findKey(lines: string[], key: string): number {
  let [isInside, found] = [false, -1];
  for (const [index, line] of lines.entries()) {
    if (HEADING.test(line)) isInside = OUR_HEADING.test(line);
    else if (isInside && line.split("=")[0]?.trim() === key) found = index;
  }
  return found;
}

/** An empty list is saved as @Invalid(). */
function itemsIn(line = ""): string[] {
  const items = line.slice(line.indexOf("=") + 1).match(ITEM) ?? [];
  return items.map((item) => item.replace(/^[ \t]+|[ \t\r\n]+$/g, "")).filter((item) => item && item !== "@Invalid()");
}

/** A list takes the place of Qt's own entries, so a new one starts with those: "Computer" and the home folder. */
export const qtShortcuts = (home: string): PlacesFormat => ({
  read(text) {
    const lines = linesOf(text);
    return itemsIn(lines[findKey(lines, "shortcuts")]).flatMap((item) => folderIn(item) ?? []);
  },
  change(text, { add, remove }) {
    const [lines, end] = [linesOf(withLineEnd(text)), lineEndOf(text)];
    const at = findKey(lines, "shortcuts");
    if (at < 0 && add.length === 0) return text;
    const present = at < 0 ? ["file:", urlOf(home)] : itemsIn(lines[at]);
    const items = [...present.filter((item) => !remove.includes(folderIn(item) ?? "")), ...add.map(urlOf)];
    const missing = Object.entries(COMPANIONS).filter(([key]) => add.length > 0 && findKey(lines, key) < 0);
    const written = [["shortcuts", items.join(", ") || "@Invalid()"], ...missing].map((pair) => pair.join("=") + end);
    if (at >= 0) return lines.toSpliced(at, 1, ...written).join("");
    if (!lines.some((line) => OUR_HEADING.test(line))) lines.push(`[FileDialog]${end}`);
    return lines.toSpliced(lines.findIndex((line) => OUR_HEADING.test(line)) + 1, 0, ...written).join("");
  },
});
