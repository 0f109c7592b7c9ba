import { open } from "node:fs/promises";
import { type Entry, PIECE_BYTES } from "../protocol.ts";
import { reachDownload } from "./download.ts";
import type { FileManager } from "./file-manager.ts";
import { checkPath } from "./names.ts";
import { asRefusal, Refusal } from "./refusal.ts";
import { Session } from "./session.ts";

/** For other features. Each of these rejects with a system call's `code` and a sentence for the user. */
export interface FileAccess extends Pick<FileManager, "offer" | "realPaths"> {
  /** A part of the entries, by name. Without a path, of the folder that takes dropped files. */
  list(
    path: string | undefined,
    part: { offset: number; count: number; signal: AbortSignal },
  ): Promise<{ path: string; isWritable: boolean; total: number; entries: Entry[] }>;
  read(path: string, offset: number, length: number): Promise<{ size: number; bytes: Buffer }>;
  write(path: string, bytes: Buffer, overwrite: boolean): Promise<void>;
}

const UNSORTED_ENTRIES = 20_000;

const refuse = (error: unknown): Promise<never> => Promise.reject(asRefusal(error));

/** A program makes the requests that the page would, so the same rules hold. */
export function accessFor(manager: FileManager): FileAccess {
  const listNow: FileAccess["list"] = async (given, { offset, count, signal }) => {
    signal.throwIfAborted();
    const path = given ?? (await manager.home()) ?? "/";
    const first: Entry[] = [];
    const trim = (): Entry[] => first.sort((a, b) => (a.name < b.name ? -1 : 1)).splice(offset + count);
    let total = 0;
    const session = new Session(manager, async ({ entries }) => {
      signal.throwIfAborted();
      total += entries.length;
      if (first.push(...entries) > offset + count + UNSORTED_ENTRIES) trim();
    });
    const { writable } = (await session.handle({ type: "list", path })) as { writable: boolean };
    trim();
    return { path, isWritable: writable, total, entries: first.slice(offset) };
  };
  // One at a time, since each holds all entries up to its offset.
  let lastListing: Promise<unknown> = Promise.resolve();
  const list: FileAccess["list"] = (...request) => {
    const listing = lastListing.then(() => listNow(...request));
    lastListing = listing.then(Boolean, Boolean);
    return listing;
  };

  const read: FileAccess["read"] = async (path, offset, length) => {
    await using place = await reachDownload(await manager.policy.rules(), checkPath(path));
    if (place.stats.isDirectory()) throw new Refusal("badRequest", { code: "EISDIR", sentence: "It is a folder." });
    await using file = await open(place.at());
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, offset);
    return { size: place.stats.size, bytes: buffer.subarray(0, bytesRead) };
  };

  const write: FileAccess["write"] = async (path, bytes, overwrite) => {
    const session = new Session(manager, async () => {});
    await session.handle({ type: "upload", path, size: bytes.length, overwrite });
    for (let at = 0; at < bytes.length; at += PIECE_BYTES)
      await session.takePiece(bytes.subarray(at, at + PIECE_BYTES));
    await session.handle({ type: "finishUpload" });
  };

  return {
    offer: (path) => manager.offer(path),
    realPaths: (paths) => manager.realPaths(paths),
    list: (...request) => list(...request).catch(refuse),
    read: (...request) => read(...request).catch(refuse),
    write: (...request) => write(...request).catch(refuse),
  };
}
