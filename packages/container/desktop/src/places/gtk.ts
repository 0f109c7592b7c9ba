import { folderOf, fromUtf8, lineEndOf, linesOf, type PlacesFormat, urlOf, withLineEnd } from "./format.ts";

const folderIn = (line: string): string | undefined => folderOf(fromUtf8(/^[^ \r\n]*/.exec(line)?.[0] ?? ""));

/** GTK 2.24, 3 and 4 share one file. Each line has a URL, and may have a label after a space. */
export const gtkBookmarks: PlacesFormat = {
  read: (text) => linesOf(text).flatMap((line) => folderIn(line) ?? []),
  change(text, { add, remove }) {
    // One that the user has given a label is the user's.
    const isRemoved = (line: string): boolean => remove.includes(folderIn(line) ?? "") && !line.trim().includes(" ");
    const kept = linesOf(text).filter((line) => !isRemoved(line));
    return withLineEnd(kept.join("")) + add.map((folder) => urlOf(folder) + lineEndOf(text)).join("");
  },
};
