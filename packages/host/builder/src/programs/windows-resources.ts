// The name, the version and the icon among a Windows program's resources.
import type { About } from "./program.ts";

const [ICON, ICON_GROUP, VERSION] = [3, 14, 16];
const ENGLISH = 0x409;
const IS_FOLDER = 0x80000000;
const [GROUP_HEADER, GROUP_ENTRY, ICO_HEADER] = [6, 14, 22];

/** The bytes from an address of the loaded program on. */
type Memory = (address: number) => Buffer;

/** The resources are a tree of three levels: type, id and language. Without an id, this gives the first of its type. */
function findResource(memory: Memory, address: number, type: number, id?: number): Buffer | undefined {
  const tree = memory(address);
  const entriesAt = (offset: number): [key: number, target: number][] =>
    Array.from({ length: tree.readUInt16LE(offset + 12) + tree.readUInt16LE(offset + 14) }, (_, index) => {
      const at = offset + 16 + 8 * index;
      return [tree.readUInt32LE(at), tree.readUInt32LE(at + 4) % IS_FOLDER];
    });
  const ofType = entriesAt(0).find(([key]) => key === type);
  const ofId = ofType && entriesAt(ofType[1]).find(([key]) => id === undefined || key === id);
  const languages = ofId ? entriesAt(ofId[1]) : [];
  const [, leaf] = languages.find(([key]) => key === ENGLISH) ?? languages[0] ?? [];
  return leaf === undefined ? undefined : memory(tree.readUInt32LE(leaf)).subarray(0, tree.readUInt32LE(leaf + 4));
}

/** A key is preceded by its value's length and type, and the value starts at a multiple of four. */
function versionText(block: Buffer | undefined, key: string): string | undefined {
  const at = block?.indexOf(`${key}\0`, 0, "utf16le") ?? -1;
  if (!block || at < 4 || block.readUInt16LE(at - 4) === 0) return undefined;
  const start = Math.ceil((at + 2 * (key.length + 1)) / 4) * 4;
  return block.toString("utf16le", start).split("\0")[0]?.trim() || undefined;
}

/** An ICO file with the largest picture of the first group, which is the one that Windows shows. */
function iconOf(memory: Memory, address: number): Buffer | undefined {
  const group = findResource(memory, address, ICON_GROUP);
  const entries = Array.from({ length: group?.readUInt16LE(4) ?? 0 }, (_, index) =>
    (group as Buffer).subarray(GROUP_HEADER + GROUP_ENTRY * index).subarray(0, GROUP_ENTRY),
  );
  const sideOf = (entry: Buffer): number => entry.readUInt8(0) || 256;
  const [best] = entries.sort((a, b) => sideOf(b) - sideOf(a) || b.readUInt16LE(6) - a.readUInt16LE(6));
  const picture = best && findResource(memory, address, ICON, best.readUInt16LE(12));
  if (!best || !picture) return undefined;
  const header = Buffer.concat([Buffer.from([0, 0, 1, 0, 1, 0]), best.subarray(0, 8)], ICO_HEADER);
  header.writeUInt32LE(picture.length, 14);
  header.writeUInt32LE(ICO_HEADER, 18);
  return Buffer.concat([header, picture]);
}

export function readResources(memory: Memory, address: number): About {
  try {
    const block = findResource(memory, address, VERSION);
    const product = versionText(block, "ProductName");
    // A product that has many programs names none of them.
    const isPart = /^(wine|microsoft.*windows.*)$/i.test(product ?? "");
    return {
      name: (isPart ? undefined : product) ?? versionText(block, "FileDescription"),
      version: (versionText(block, "ProductVersion") ?? versionText(block, "FileVersion"))?.replace(/, */g, "."),
      icon: iconOf(memory, address),
    };
  } catch (error) {
    // A packed program has resources that only it can read.
    if (error instanceof RangeError) return {};
    throw error;
  }
}
