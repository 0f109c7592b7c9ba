import type { Stats } from "node:fs";
import { open } from "node:fs/promises";
import type { IncomingHttpHeaders } from "node:http";
import { basename } from "node:path";
import type { Readable } from "node:stream";
import { create as attachment } from "content-disposition";
import parseRange from "range-parser";
import { type Place, reachPath } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";
import { foreseeZip, zipOf } from "./zip.ts";

const READ_BYTES = 256 * 1024;

export interface Question {
  method: string;
  headers: IncomingHttpHeaders;
}

export interface Answer {
  status: number;
  headers: Record<string, string | number>;
  body?: Readable | string;
}

export function downloadName(path: string, { stats }: Place): string {
  const name = basename(path).toWellFormed() || "files";
  return stats.isDirectory() ? `${name}.zip` : name;
}

/** A file or folder that may be downloaded, and can be read. */
export async function reachDownload(rules: Rules, path: string): Promise<Place> {
  const place = await reachPath(path, (real) => rules.allows(real));
  try {
    if (!place.stats.isFile() && !place.stats.isDirectory()) throw new Refusal("special");
    await (await open(place.at())).close();
    return place;
  } catch (error) {
    await place[Symbol.asyncDispose]();
    throw error;
  }
}

/** Whatever the file holds, no browser may run it or show it as a page of ours. */
function inertHeaders(name: string, type: string): Answer["headers"] {
  return {
    "content-disposition": attachment(name),
    "content-type": type,
    // The page starts a download in a frame, where a plain sandbox would forbid it.
    "content-security-policy": "sandbox allow-downloads; default-src 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "private, no-cache",
    // Or nginx would spool all of it to its disk.
    "x-accel-buffering": "no",
  };
}

/** Undefined for the whole file, and null for a range that is beyond it. */
function rangeAskedFor(asked: IncomingHttpHeaders, { size }: Stats, etag: string): parseRange.Range | undefined | null {
  if (!asked.range?.startsWith("bytes=") || (asked["if-range"] ?? etag) !== etag) return undefined;
  const ranges = parseRange(size, asked.range, { combine: true });
  if (ranges === -1) return null;
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}

async function answerWithFile(place: Place, name: string, asked: IncomingHttpHeaders): Promise<Answer> {
  const { size, ino, ctimeMs } = place.stats;
  const etag = `"${ino}-${size}-${ctimeMs}"`;
  const range = rangeAskedFor(asked, place.stats, etag);
  if (range === null) return { status: 416, headers: { "content-range": `bytes */${size}` } };
  const { start, end } = range ?? { start: 0, end: size - 1 };
  const headers = {
    ...inertHeaders(name, "application/octet-stream"),
    ...(range && { "content-range": `bytes ${start}-${end}/${size}` }),
    "accept-ranges": "bytes",
    "content-length": end - start + 1,
    etag,
  };
  const body = size > 0 ? (await open(place.at())).createReadStream({ start, end, highWaterMark: READ_BYTES }) : "";
  return { status: range ? 206 : 200, headers, body };
}

/** The page asks with HEAD first. Once a zip has begun, its failure could not be explained any more. */
async function answerAboutZip(rules: Rules, place: Place, name: string): Promise<Answer> {
  const outlook = await foreseeZip(rules, place, basename(name, ".zip"));
  if (outlook === "fits") return { status: 200, headers: inertHeaders(name, "application/zip") };
  return { status: outlook === "tooLarge" ? 413 : 429, headers: {} };
}

export async function answerDownload(rules: Rules, path: string, { method, headers }: Question): Promise<Answer> {
  const place = await reachDownload(rules, path);
  const name = downloadName(path, place);
  const release = (): Promise<void> => place[Symbol.asyncDispose]();
  if (place.stats.isFile()) return answerWithFile(place, name, headers).finally(release);
  if (method === "HEAD") return answerAboutZip(rules, place, name).finally(release);
  const body = zipOf(rules, place, basename(path) || "files").once("close", release);
  return { status: 200, headers: inertHeaders(name, "application/zip"), body };
}
