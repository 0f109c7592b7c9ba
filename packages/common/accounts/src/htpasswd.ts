// The file is handled as bytes, so that a line in another encoding costs that line alone, and survives a change.
import { isUtf8 } from "node:buffer";
import { noteGarbage } from "@baseimage-gui/memory";
import { formatOf } from "./hash-formats.ts";
import { UserTable } from "./user-table.ts";

export interface Entry {
  /** Undefined if it is not UTF-8. */
  name: string | undefined;
  /** Empty on a line without a colon. */
  hash: string;
  line: number;
}

/** Bytes in a string, one to a character. */
type Raw = string;

const BLOCK_BYTES = 32 * 1024;

const rawOf = (text: string): Raw => Buffer.from(text).toString("latin1");
const withEnds = (text: string): IterableIterator<RegExpExecArray> => text.matchAll(/[^\r\n]*(?:\r+\n?|\n)|[^\r\n]+/g);

function textOf(raw: Raw): string | undefined {
  if (/^[ -~\r\n]*$/.test(raw)) return raw.trim();
  const bytes = Buffer.from(raw, "latin1");
  return isUtf8(bytes) && !raw.includes("\0") ? bytes.toString().trim() : undefined;
}

function utf16Order(file: Buffer): "little" | "big" | undefined {
  const head = file.toString("latin1", 0, 8);
  if (/^(\xff\xfe|([^\0]\0){4})/.test(head)) return "little";
  return /^(\xfe\xff|(\0[^\0]){4})/.test(head) ? "big" : undefined;
}

/** With its line end. UTF-16 becomes UTF-8, which Apache's tool reads too; all else stays as it is. */
function* linesOf(file: Buffer): Generator<Raw> {
  const order = utf16Order(file);
  let end = 0;
  if (order) {
    // `echo >>` and Apache's tool append lines of single bytes, which hold no zero.
    const afterZeros = Math.min(file.lastIndexOf(0) + 2, file.length) & ~1;
    end = file.includes("\n", afterZeros) || file.length % 2 !== 0 ? afterZeros : file.length;
    const units = Buffer.from(file.subarray(0, end));
    for (const { 0: line, index } of withEnds((order === "big" ? units.swap16() : units).toString("utf16le"))) {
      const isWhole = !/\p{Cs}/u.test(line);
      yield isWhole
        ? rawOf(line.replace(/^\uFEFF/, ""))
        : file.toString("latin1", 2 * index, 2 * (index + line.length));
    }
  }
  // In blocks, so that a large file is not held twice.
  for (let at = end; at < file.length; at = end) {
    end = file.indexOf("\n", at + BLOCK_BYTES) + 1 || file.length;
    for (const [line] of withEnds(file.toString("latin1", at, end))) yield line;
  }
}

function entryOf(raw: Raw, line = 0): Entry | undefined {
  const [first = "", second = ""] = raw.split(":", 2);
  const name = textOf(first);
  const isComment = name?.startsWith("#") ?? /^(\xef\xbb\xbf)?\s*#/.test(first);
  return isComment || (name === "" && !raw.includes(":")) ? undefined : { name, hash: textOf(second) ?? "", line };
}

/** The lines that are neither blank nor comments. As in Apache, a third field is ignored. */
export function* entriesOf(file: Buffer): Generator<Entry> {
  let line = 0;
  for (const raw of linesOf(file)) {
    const entry = entryOf(raw, ++line);
    if (entry) yield entry;
  }
}

/** What this user's first line holds for a hash. */
export function findHash(file: Buffer, name: string): string | undefined {
  for (const entry of entriesOf(file)) if (entry.name === name && entry.hash !== "") return entry.hash;
  return undefined;
}

/** Those who could log in by it. */
export function usersOf(file: Buffer, onBadLine?: (entry: Entry) => void): UserTable {
  const users = new UserTable(file.length);
  for (const entry of entriesOf(file)) {
    if (entry.name && formatOf(entry.hash)) users.add(entry.name, entry.hash);
    else onBadLine?.(entry);
  }
  // The file, and the table that this one replaces.
  void noteGarbage(2 * file.length);
  return users;
}

/** The file with this user's hash set, or with the user removed. Every other line stays as it is. */
export function withUser(file: Buffer, name: string, hash: string | undefined): Buffer {
  let own = hash === undefined ? "" : rawOf(`${name}:${hash}\n`);
  // Memory that is never written to costs nothing.
  const result = Buffer.alloc(2 * file.length + 2 + own.length);
  let end = 0;
  for (const line of linesOf(file)) {
    const isOwn = entryOf(line)?.name === name;
    end += result.write(isOwn ? own : /[\r\n]$/.test(line) ? line : `${line}\n`, end, "latin1");
    if (isOwn) own = "";
  }
  return result.subarray(0, end + result.write(own, end, "latin1"));
}
