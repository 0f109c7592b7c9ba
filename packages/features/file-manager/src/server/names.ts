import { isUtf8 } from "node:buffer";
import { Refusal } from "./refusal.ts";

const ESCAPE = 0xdc00;
/** With the flag u, this matches no half of a pair. */
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const NAME_BYTES = 255;
const PATH_BYTES = 4095;

/** A file's name is any bytes. Those that are not UTF-8 become lone surrogates, so that the name can come back. */
export function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = "";
  for (let at = 0; at < bytes.length; ) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    text += length ? bytes.toString("utf8", at, at + length) : String.fromCharCode(ESCAPE + (bytes[at] as number));
    at += length ?? 1;
  }
  return text;
}

export function toBytes(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const parts = text.split(ESCAPED_BYTE);
  return Buffer.concat(parts.map((part, at) => (at % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE) : Buffer.from(part))));
}

/** Escapes can spell a valid character too. Rules compare text, so each name must have one spelling. */
const normalised = (text: string): string => fromBytes(toBytes(text));

export function checkName(name: unknown): string {
  if (typeof name !== "string" || /^\.{0,2}$|[/\0]/.test(name)) {
    throw new Refusal("nameInvalid");
  }
  if (toBytes(name).length > NAME_BYTES) throw new Refusal("nameTooLong");
  return normalised(name);
}

export function checkPath(path: unknown): string {
  if (typeof path !== "string" || !path.startsWith("/"))
    throw new Refusal("badRequest", { code: "EINVAL", sentence: "A path must start with /." });
  if (toBytes(path).length > PATH_BYTES) throw new Refusal("nameTooLong");
  return `/${path.split("/").filter(Boolean).map(checkName).join("/")}`;
}
