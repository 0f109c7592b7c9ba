import { opendirSync } from "node:fs";
import { mayBeLock } from "./lock-formats.ts";

/** A program keeps its lock near the top of its folder, and not among thousands of other files. */
const [MOST_ENTRIES, MOST_SUBFOLDERS] = [2000, 200];
const WITHOUT_LOCKS = /cache$|^(node_modules|\.git|\.Trash.*|Trash|@eaDir|#recycle|lost\+found)$/i;

/** Visits folders, the shallowest first, and none twice. It follows no link below those that it is given. */
export class LockSearch {
  /** The files and links whose names may be those of locks. */
  readonly found: string[] = [];
  private readonly visited = new Set<string>();

  /** Visits `mostFolders` at most, so that a large volume does not hold up the start. */
  explore(roots: string[], mostFolders: number): void {
    const queue = [...roots];
    let left = mostFolders;
    for (const folder of queue) {
      if (this.visited.has(folder)) continue;
      if (left-- === 0) return;
      this.visited.add(folder);
      const subfolders = this.read(folder);
      if (queue.length < 2 * mostFolders) queue.push(...subfolders.slice(0, MOST_SUBFOLDERS));
    }
  }

  /** Notes what is in a folder, and returns its subfolders. */
  read(folder: string): string[] {
    const subfolders: string[] = [];
    try {
      const entries = opendirSync(folder);
      try {
        for (
          let count = 0, entry = entries.readSync();
          entry && count < MOST_ENTRIES;
          count++, entry = entries.readSync()
        ) {
          const path = `${folder}/${entry.name}`;
          if (entry.isDirectory() && !WITHOUT_LOCKS.test(entry.name)) subfolders.push(path);
          if ((entry.isFile() || entry.isSymbolicLink()) && mayBeLock(entry.name)) this.found.push(path);
        }
      } finally {
        entries.closeSync();
      }
    } catch {
      // What the application cannot list is not in its way.
    }
    return subfolders;
  }
}
