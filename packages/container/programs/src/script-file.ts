import { closeSync, openSync, readSync, statSync } from "node:fs";
import { decodeText } from "@baseimage-gui/files";

const HEAD_BYTES = 4096;

export function isExecutable(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && (stats.mode & 0o111) !== 0;
  } catch {
    return false;
  }
}

export function readBytes(path: string, position = 0, length = HEAD_BYTES): Buffer {
  const bytes = Buffer.alloc(length);
  const descriptor = openSync(path, "r");
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

export function isElf(head: Buffer): boolean {
  return head.toString("latin1", 0, 4) === "\x7fELF";
}

export interface ScriptHead {
  /** From the `#!` line, as the kernel splits it: a path and at most one argument. */
  interpreter: string[] | undefined;
  /** What Windows did to the file, if the kernel or a shell would stumble over it. */
  damage: string | undefined;
}

export function parseScriptHead(head: Buffer): ScriptHead {
  const isUtf16 = head.subarray(0, 4).includes(0) || /^(\xff\xfe|\xfe\xff)/.test(head.toString("latin1", 0, 2));
  const text = isUtf16 ? (decodeText(head) ?? "") : head.toString();
  const match = /^\uFEFF?#![ \t]*(\S+)[ \t]*([^\r\n]*)/.exec(text);
  const interpreter = match ? [match[1] as string, (match[2] as string).trim()].filter(Boolean) : undefined;
  if (isUtf16) return { interpreter, damage: "is saved as UTF-16" };
  if (/^[^\n]*\r/.test(text)) return { interpreter, damage: "has Windows line ends (CRLF)" };
  return { interpreter, damage: text.startsWith("\uFEFF") ? "starts with a byte-order mark" : undefined };
}

/** The dynamic loader that a little-endian ELF program names, if any. */
export function elfLoader(path: string, head: Buffer): string | undefined {
  if (head.length < 64 || head[5] !== 1) return undefined;
  const wide = head[4] === 2;
  const address = (at: number): number => (wide ? Number(head.readBigUInt64LE(at)) : head.readUInt32LE(at));
  const [table, size, count] = wide
    ? [address(32), head.readUInt16LE(54), head.readUInt16LE(56)]
    : [address(28), head.readUInt16LE(42), head.readUInt16LE(44)];
  for (let index = 0, at = table; index < count && at + 16 <= head.length; index++, at += size) {
    const isInterpreter = head.readUInt32LE(at) === 3 && Number.isSafeInteger(address(at + (wide ? 8 : 4)));
    if (isInterpreter)
      return readBytes(path, address(at + (wide ? 8 : 4)))
        .toString()
        .split("\0", 1)[0];
  }
  return undefined;
}
