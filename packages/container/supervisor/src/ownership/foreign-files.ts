// Lists the files in a tree that do not have the wanted owner.
import { lstatSync, readdirSync } from "node:fs";
import { find } from "../find.ts";

export interface Entry {
  /** Bytes, as names need not be UTF-8. */
  path: Buffer;
  isFolder: boolean;
  mode: number;
  links: number;
  /** The same for all hard links of a file. */
  inode: string;
}

export interface Listing {
  root: string;
  /** Paths that are left out, with all that is in them. */
  skipped: string[];
  recursive: boolean;
  uid: number;
  gid: number;
  isRootsOnly: boolean;
  signal: AbortSignal | undefined;
  onEntry(entry: Entry): void;
  onError(reason: string): void;
}

const FEW = 300;

/** A small tree is walked sooner than find starts. Undefined for a larger one. */
function listFew({ root, skipped, recursive, uid, gid, isRootsOnly }: Listing): Entry[] | undefined {
  const paths = [Buffer.from(root)];
  const found: Entry[] = [];
  try {
    for (const path of paths) {
      if (skipped.includes(path.toString())) continue;
      const stats = lstatSync(path);
      const isFolder = stats.isDirectory();
      if (isRootsOnly ? stats.uid === 0 : stats.uid !== uid || stats.gid !== gid)
        found.push({ path, isFolder, mode: stats.mode, links: stats.nlink, inode: `${stats.dev}:${stats.ino}` });
      if (!recursive || !isFolder) continue;
      if (stats.size > 4096) return undefined;
      for (const name of readdirSync(path, "buffer")) paths.push(Buffer.concat([path, Buffer.from("/"), name]));
      if (paths.length > FEW) return undefined;
    }
    return found;
  } catch {
    // find reports it.
    return undefined;
  }
}

export async function listForeignFiles(listing: Listing): Promise<void> {
  const few = listFew(listing);
  if (few) return few.forEach(listing.onEntry);
  const { root, skipped, recursive, uid, gid, isRootsOnly, signal, onEntry, onError } = listing;
  const test = isRootsOnly ? ["-uid", "0"] : ["(", "!", "-uid", String(uid), "-o", "!", "-gid", String(gid), ")"];
  await find({
    roots: recursive ? [root] : [root, "-maxdepth", "0"],
    skipped,
    expression: [...test, "-printf", "%y %m %n %D:%i %p\\0"],
    onRecord(record) {
      const start = record.indexOf("/");
      const [type, mode = "", links, inode = ""] = record.toString("latin1", 0, start).split(" ");
      const path = Buffer.from(record.subarray(start));
      onEntry({ path, isFolder: type === "d", mode: Number.parseInt(mode, 8), links: Number(links), inode });
    },
    onError,
    signal,
  });
}
