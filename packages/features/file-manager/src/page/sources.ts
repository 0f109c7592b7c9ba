import { Failure, failToRead, ITEM_LIMIT } from "./reasons.ts";

/** A file to upload or, without `file`, a folder to make. A folder comes before what it holds. */
export interface Item {
  /** Relative to the folder that it goes to. */
  path: string;
  file?: File;
}

function add(items: Item[], item: Item): void {
  if (items.push(item) > ITEM_LIMIT) throw new Failure("tooManyItems");
}

/** What was picked in a file input. For a folder, the browser lists only the files in it. */
export function pickedItems(files: File[]): Item[] {
  const items: Item[] = [];
  const folders = new Set<string>();
  for (const file of files) {
    const path = file.webkitRelativePath || file.name;
    for (const { index } of path.matchAll(/\//g)) {
      const folder = path.slice(0, index);
      if (!folders.has(folder)) add(items, { path: folder });
      folders.add(folder);
    }
    add(items, { path, file });
  }
  return items;
}

async function walk(entry: FileSystemEntry, path: string, items: Item[]): Promise<void> {
  if (entry.isFile) {
    return add(items, { path, file: await new Promise<File>((entry as FileSystemFileEntry).file.bind(entry)) });
  }
  add(items, { path });
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // Each call gives only some of the entries.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader));
    if (entries.length === 0) return;
    for (const inner of entries) await walk(inner, `${path}/${inner.name}`, items);
  }
}

/** Call this during the event, after which the browser takes the dropped things away. */
export async function droppedItems(transfer: DataTransfer): Promise<Item[]> {
  const dropped = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const items: Item[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await walk(entry, entry.name, items).catch(failToRead);
    else if (file) add(items, { path: file.name, file });
  }
  return items;
}
