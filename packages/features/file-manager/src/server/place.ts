import { constants, type Stats } from "node:fs";
import { access, type FileHandle, lstat, open, opendir, readlink } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { errorCode } from "@baseimage-gui/errors";
import { isLostWrite } from "@baseimage-gui/files";
import { fromBytes, toBytes } from "./names.ts";
import { isPartName } from "./parts.ts";
import { asRefusal, Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

/** Linux's flag that holds a file without opening it, so that a device or a pipe notices nothing. */
const O_PATH = 0o10000000;

/**
 * A file or folder, held by a descriptor. The kernel says where it really is, and all further access goes through
 * the descriptor, so a link that is swapped in after the check leads nowhere else.
 */
export class Place {
  readonly path: string;
  readonly stats: Stats;
  private readonly handle: FileHandle;

  private constructor(handle: FileHandle, path: string, stats: Stats) {
    this.handle = handle;
    this.path = path;
    this.stats = stats;
  }

  static async open(path: Buffer, flags = 0): Promise<Place> {
    const handle = await open(path, O_PATH | flags);
    try {
      const real = fromBytes(await readlink(`/proc/self/fd/${handle.fd}`, "buffer"));
      // The kernel adds " (deleted)" to the path of a file that has gone meanwhile, and then no rule would match.
      const stats = await handle.stat();
      if (real.endsWith(" (deleted)") && (await lstat(toBytes(real))).ino !== stats.ino) throw new Refusal("missing");
      return new Place(handle, real, stats);
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  /** A path for system calls: of this place, or of an entry in it. */
  at(name?: string): Buffer {
    return toBytes(`/proc/self/fd/${this.handle.fd}${name === undefined ? "" : `/${name}`}`);
  }

  /** A few at a time, since a folder can have millions. A link is no folder. */
  async *entries(): AsyncIterable<{ name: string; isFolder: boolean }> {
    const folder = await opendir(this.at(), { encoding: "buffer" as BufferEncoding, bufferSize: 256 });
    for await (const entry of folder)
      yield { name: fromBytes(entry.name as unknown as Buffer), isFolder: entry.isDirectory() };
  }

  async hasName(wanted: string): Promise<boolean> {
    for await (const { name } of this.entries()) if (name === wanted) return true;
    return false;
  }

  /** Undefined if there is no such entry. A link is not followed. */
  async statsOf(name: string): Promise<Stats | undefined> {
    return lstat(this.at(name)).catch((error) => (errorCode(error) === "ENOENT" ? undefined : Promise.reject(error)));
  }

  /** Makes the names in this folder outlast a power cut, where its disk can be asked to. */
  async sync(): Promise<void> {
    try {
      await using folder = await open(this.at(), "r");
      await folder.sync();
    } catch (error) {
      if (isLostWrite(error)) throw error;
    }
  }

  isWritable(): Promise<boolean> {
    return access(this.at(), constants.W_OK).then(
      () => true,
      () => false,
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.handle.close();
  }
}

/** Follows links, and holds what is at their end if `isPermitted` says so of its real path. */
async function reach(path: Buffer, isPermitted: (real: string) => boolean): Promise<Place> {
  const place = await Place.open(path);
  if (isPermitted(place.path)) return place;
  await place[Symbol.asyncDispose]();
  throw new Refusal("missing");
}

/** Like `reach` for a path that a viewer names. Why a forbidden path failed would tell what is there. */
export async function reachPath(path: string, isPermitted: (real: string) => boolean): Promise<Place> {
  try {
    return await reach(toBytes(path), isPermitted);
  } catch (error) {
    throw isPermitted(path) ? error : new Refusal("missing");
  }
}

/** Throws unless an entry of `folder` may be made, replaced or removed. */
export function checkChange(rules: Rules, folder: Place, name: string): void {
  const path = join(folder.path, name);
  if (!rules.shows(path)) throw new Refusal("missing");
  if (!rules.allows(path) || rules.pins(path)) {
    throw new Refusal("protected");
  }
}

/** Throws unless something may get this name. The answer is the same whether or not the name is taken. */
export function checkNewName(rules: Rules, folder: Place, name: string): void {
  if (!rules.allows(join(folder.path, name)) || isPartName(name)) throw new Refusal("nameDenied");
}

/** The folder in which `path` is to be made. */
export function reachFolderFor(rules: Rules, path: string): Promise<Place> {
  return reachPath(dirname(path), (real) => rules.shows(real)).catch((error) => {
    const refusal = asRefusal(error);
    throw refusal.reason === "missing" ? new Refusal("folderMissing") : refusal;
  });
}

/** The folder in which `path` is an entry that may be changed. */
export async function reachParent(rules: Rules, path: string): Promise<Place> {
  const folder = await reachPath(dirname(path), (real) => rules.shows(real));
  try {
    checkChange(rules, folder, basename(path));
    return folder;
  } catch (error) {
    await folder[Symbol.asyncDispose]();
    throw error;
  }
}
