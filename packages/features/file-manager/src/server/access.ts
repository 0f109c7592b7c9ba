import { open } from "node:fs/promises";
import { type Entry, PIECE_BYTES } from "../protocol.ts";
import { reachDownload } from "./download.ts";
import type { FileManager } from "./file-manager.ts";
import { checkPath } from "./names.ts";
import type { FileAccess } from "./programs.ts";
import { asRefusal, Refusal } from "./refusal.ts";
import { Session } from "./session.ts";

const refuse = (error: unknown): Promise<never> => Promise.reject(asRefusal(error));

/** A program makes the requests that the page would, so the same rules hold. */
export function accessFor(manager: FileManager): FileAccess {
  const list: FileAccess["list"] = async (given) => {
    const path = given ?? (await manager.home()) ?? "/";
    const entries: Entry[] = [];
    const session = new Session(manager, async (batch) => void entries.push(...batch.entries));
    const { writable } = (await session.handle({ type: "list", path })) as { writable: boolean };
    return { path, isWritable: writable, entries };
  };

  const read: FileAccess["read"] = async (path, offset, length) => {
    await using place = await reachDownload(await manager.policy.rules(), checkPath(path));
    if (place.stats.isDirectory()) throw new Refusal("EISDIR", "It is a folder.");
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
    list: (...request) => list(...request).catch(refuse),
    read: (...request) => read(...request).catch(refuse),
    write: (...request) => write(...request).catch(refuse),
  };
}
