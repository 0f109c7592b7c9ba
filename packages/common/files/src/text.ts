import { isUtf8 } from "node:buffer";
import { statSync } from "node:fs";
import { ExplainedError, errorCode } from "@baseimage-gui/errors";
import { adviceFor } from "./advice.ts";
import { readRegularFile } from "./regular-file.ts";

export const TEXT_FILE_LIMIT = 1024 * 1024;

/** UTF-16 without a byte-order mark shows in its zero bytes: text starts with an ASCII character nearly always. */
function utf16Order(bytes: Buffer): "little" | "big" | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "little";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "big";
  return undefined;
}

/** The text of UTF-8 or UTF-16 bytes, without byte-order mark and with "\n" line ends; undefined for anything else. */
export function decodeText(bytes: Buffer): string | undefined {
  const order = utf16Order(bytes);
  if (!order && !isUtf8(bytes)) return undefined;
  const text = order ? (order === "big" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le") : bytes.toString();
  return text.includes("\0") ? undefined : text.replace(/^\uFEFF+/, "").replace(/\r+\n?/g, "\n");
}

/** Reads a file that a person wrote. Undefined if there is none; `consequence` goes into any other error. */
export function readTextFile(path: string, consequence: string, limit = TEXT_FILE_LIMIT): string | undefined {
  const refuse = (what: string, fix: string): ExplainedError =>
    new ExplainedError({ what: `${path} ${what}`, consequence, fix });
  let bytes: Buffer;
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) {
      throw refuse(
        "is a folder, not a file.",
        "Docker makes a folder when a mount's source is missing: check that path.",
      );
    }
    if (!stats.isFile()) throw refuse("is not a regular file.", "Replace it with one.");
    if (stats.size > limit)
      throw refuse(`has ${stats.size} bytes, and the limit is ${limit}.`, "Check that it is the right file.");
    bytes = readRegularFile(path, limit);
  } catch (error) {
    if (error instanceof ExplainedError) throw error;
    if (errorCode(error) === "ENOENT") return undefined;
    throw refuse(
      `cannot be read by user ${process.geteuid?.()} (${errorCode(error)}).`,
      adviceFor(error, "Make it readable for that user."),
    );
  }
  const text = decodeText(bytes);
  if (text === undefined) throw refuse("is neither UTF-8 nor UTF-16 text.", "Save it as UTF-8.");
  return text;
}

export function firstLine(text: string): string {
  return text.split("\n", 1)[0] as string;
}

export function nonEmptyLines(text: string): string[] {
  return text.split("\n").filter((line) => line !== "");
}
