import { isUtf8 } from "node:buffer";
import { quote } from "@baseimage-gui/errors";
import type { FileAccess } from "@baseimage-gui/file-manager/access";
import { CLIPBOARD_LIMIT } from "@baseimage-gui/protocol";
import { badInput, DONE } from "../answers.ts";
import type { Action, Call, Property } from "./action.ts";

const ENTRIES_AT_ONCE = 500;
const [READ_BYTES, READ_LIMIT, WRITE_LIMIT] = [64 * 1024, 1024 * 1024, 8 * 1024 * 1024];

const REFUSALS: Record<string, [status: number, fix: string]> = {
  ENOENT: [404, "List the folders to see what there is. A path that the file manager may not reach counts as missing."],
  E2BIG: [409, "Move some of them into other folders."],
  EEXIST: [409, "Choose another name, or set overwrite to true."],
  EACCES: [403, "Choose another path."],
  EPERM: [403, "Choose another path."],
  ENOSPC: [507, "Free some space on that disk."],
  EDQUOT: [507, "Free some space within that quota."],
  EROFS: [403, "Choose another path."],
};

const PATH: Property = { type: "string", maxLength: 4095, description: "An absolute path in the container." };
const answer = (description: string): object => ({ 200: { description, type: "object", additionalProperties: true } });

async function withFiles<Result>(
  { files }: Call,
  path: string,
  work: (files: FileAccess) => Promise<Result>,
): Promise<Result> {
  return work(files as FileAccess).catch(({ code, message }) => {
    const [status, fix] = REFUSALS[code] ?? [400, "Check the path."];
    throw badInput(`${quote(path)}: ${message}`, fix, status);
  });
}

/** The text in these bytes, without a character that is cut off at their end. Undefined if they are no text. */
export function wholeText(bytes: Buffer, isCut: boolean): Buffer | undefined {
  if (bytes.includes(0)) return undefined;
  return (isCut ? [0, 1, 2, 3] : [0]).map((cut) => bytes.subarray(0, bytes.length - cut)).find((part) => isUtf8(part));
}

export const listFiles: Action<{ path?: string; offset: number }> = {
  name: "list_files",
  title: "List a folder",
  description: `Lists a folder in the application's container by name, ${ENTRIES_AT_ONCE} entries at a time. Without a path it lists the folder for the user's files. "/" leads to all that may be reached.`,
  route: { method: "GET", url: "/files", response: answer("path, isWritable, total and entries.") },
  properties: {
    path: PATH,
    offset: { type: "integer", minimum: 0, maximum: 100_000, default: 0, description: "How many entries to skip." },
  },
  effect: "reads",
  async run({ path, offset }, call) {
    const part = { offset, count: ENTRIES_AT_ONCE, signal: call.callerLeft };
    return { data: await withFiles(call, path ?? "/", (files) => files.list(path, part)) };
  },
};

export const readFile: Action<{ path: string; offset: number; length: number }> = {
  name: "read_file",
  title: "Read a file",
  description:
    "Reads a file in the application's container. The content is text if it is UTF-8, and otherwise base64, as encoding says. If there is more, nextOffset says where to go on.",
  route: {
    method: "GET",
    url: "/files/content",
    response: answer("size, encoding, content, and nextOffset if there is more."),
  },
  properties: {
    path: PATH,
    offset: {
      type: "integer",
      minimum: 0,
      maximum: Number.MAX_SAFE_INTEGER,
      default: 0,
      description: "The byte to begin at.",
    },
    length: {
      type: "integer",
      minimum: 4,
      maximum: READ_LIMIT,
      default: READ_BYTES,
      description: "How many bytes at most.",
    },
  },
  required: ["path"],
  effect: "reads",
  async run({ path, offset, length }, call) {
    const { size, bytes } = await withFiles(call, path, (files) => files.read(path, offset, length));
    const text = wholeText(bytes, offset + bytes.length < size);
    const [part, encoding] = text ? ([text, "utf8"] as const) : ([bytes, "base64"] as const);
    const end = offset + part.length;
    return { data: { size, encoding, content: part.toString(encoding), nextOffset: end < size ? end : undefined } };
  },
};

export const writeFile: Action<{ path: string; content: string; encoding: "utf8" | "base64"; overwrite: boolean }> = {
  name: "write_file",
  title: "Write a file",
  description: "Writes a whole file of up to 8 MiB in the application's container, into a folder that exists.",
  route: { method: "PUT", url: "/files/content", response: DONE, bodyLimit: CLIPBOARD_LIMIT },
  properties: {
    path: PATH,
    content: { type: "string", description: "All that the file is to hold." },
    encoding: { type: "string", enum: ["utf8", "base64"], default: "utf8", description: "How the content is written." },
    overwrite: { type: "boolean", default: false, description: "Whether to replace a file that exists." },
  },
  required: ["path", "content"],
  effect: "changes",
  async run({ path, content, encoding, overwrite }, call) {
    const bytes = Buffer.from(content, encoding);
    // Node skips what it cannot decode.
    if (encoding === "base64" && bytes.toString("base64").replaceAll("=", "") !== content.replace(/[\s=]/g, "")) {
      throw badInput("The content is not base64.", 'Encode it, or use the encoding "utf8".');
    }
    if (bytes.length > WRITE_LIMIT) throw badInput("The content is over 8 MiB.", "Use a volume for larger files.", 413);
    await withFiles(call, path, (files) => files.write(path, bytes, overwrite));
    return {};
  },
};
