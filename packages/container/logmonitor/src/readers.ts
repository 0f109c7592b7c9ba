import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { decodeText, TEXT_FILE_LIMIT } from "@baseimage-gui/files";

/** A line is passed as an argument, which the kernel limits. Longer ones are cut. */
export const LINE_LIMIT = 32 * 1024;
const CHUNK = 64 * 1024;
const MEMORY = 64;

/** Gives the lines that are new since the last time. A file that is missing has none. */
export type Reader = () => Iterable<string>;

function usable(lines: string[]): string[] {
  return lines.map((line) => line.slice(0, LINE_LIMIT).replace(/\0|^\uFEFF|\r+$/g, "")).filter(Boolean);
}

function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
}

function statFile(path: string): Stats | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? stats : undefined;
}

const open = (path: string): number => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);

/** Follows a file from its present end. One that appears, is replaced or is truncated is read from its start. */
export function followLog(path: string): Reader {
  let descriptor: number | undefined;
  let position = 0;
  let pending: Buffer = Buffer.alloc(0);
  /** The bytes before `position`. If they change, the file was truncated, even if it has grown again since. */
  let recent: Buffer = pending;
  const recall = (file: number): Buffer => readAt(file, Math.max(0, position - MEMORY), Math.min(position, MEMORY));
  const rewind = (): void => {
    position = 0;
    pending = recent = Buffer.alloc(0);
  };

  function* readOn(file: number): Generator<string> {
    if (!recall(file).equals(recent)) rewind();
    for (let bytes = readAt(file, position, CHUNK); bytes.length > 0; bytes = readAt(file, position, CHUNK)) {
      position += bytes.length;
      recent = Buffer.concat([recent, bytes]).subarray(-MEMORY);
      const all = Buffer.concat([pending, bytes]);
      const end = all.lastIndexOf("\n") + 1;
      pending = all.subarray(end, end + LINE_LIMIT);
      yield* usable(all.toString("utf8", 0, end).split("\n"));
    }
  }

  try {
    position = statFile(path)?.size ?? 0;
    if (position > 0) descriptor = open(path);
    if (descriptor !== undefined) recent = recall(descriptor);
  } catch {
    // The first reading meets the same obstacle, and reports it.
    rewind();
  }

  return function* () {
    const current = statFile(path);
    if (descriptor !== undefined) {
      yield* readOn(descriptor);
      if (fstatSync(descriptor).ino === current?.ino) return;
      closeSync(descriptor);
      descriptor = undefined;
    }
    rewind();
    if (!current) return;
    descriptor = open(path);
    yield* readOn(descriptor);
  };
}

/** Reads a file whole, up to the limit, when it is first seen and whenever it has changed. */
export function watchStatus(path: string): Reader {
  let lastVersion: string | undefined;
  return () => {
    const stats = statFile(path);
    const version = stats && `${stats.size} ${stats.mtimeMs} ${stats.ino}`;
    let lines: string[] = [];
    if (stats && version !== lastVersion) {
      const descriptor = open(path);
      const bytes = readAt(descriptor, 0, Math.min(stats.size, TEXT_FILE_LIMIT));
      closeSync(descriptor);
      lines = usable((decodeText(bytes) ?? bytes.toString()).split("\n"));
    }
    lastVersion = version;
    return lines;
  };
}
