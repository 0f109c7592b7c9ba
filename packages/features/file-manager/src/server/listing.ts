import type { Stats } from "node:fs";
import { lstat } from "node:fs/promises";
import { join } from "node:path";
import { ENTRY_LIMIT, type Entry } from "../protocol.ts";
import { isPartName } from "./parts.ts";
import { Place } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

/** Few enough that the screen's relay gets its turn in between. */
const BATCH_SIZE = 250;

export function isVisible(rules: Rules, folder: Place, name: string): boolean {
  return rules.shows(join(folder.path, name)) && !isPartName(name);
}

function entryOf(name: string, stats: Stats): Entry {
  const kind = stats.isDirectory() ? "folder" : stats.isFile() ? "file" : "other";
  return { name, kind, size: kind === "file" ? stats.size : 0, modified: Math.round(stats.mtimeMs) };
}

/** A link counts as what it leads to, and is left out if that is forbidden. */
async function describe(rules: Rules, folder: Place, name: string): Promise<Entry | undefined> {
  const stats = await lstat(folder.at(name)).catch(() => undefined);
  if (!stats?.isSymbolicLink()) return stats && entryOf(name, stats);
  await using target = await Place.open(folder.at(name)).catch(() => undefined);
  if (target && !rules.shows(target.path)) return undefined;
  return { ...entryOf(name, target?.stats ?? stats), isLink: true };
}

export async function* listEntries(rules: Rules, folder: Place): AsyncIterable<Entry[]> {
  let count = 0;
  for await (const _ of folder.entries()) {
    if (++count <= ENTRY_LIMIT) continue;
    throw new Refusal("tooManyEntries", {
      sentence: `This folder has over ${ENTRY_LIMIT.toLocaleString("en")} entries, too many to show.`,
    });
  }
  const batch: Promise<Entry | undefined>[] = [];
  const finishBatch = async (): Promise<Entry[]> =>
    (await Promise.all(batch.splice(0))).filter((entry) => entry !== undefined);
  for await (const { name } of folder.entries()) {
    if (isVisible(rules, folder, name) && batch.push(describe(rules, folder, name)) === BATCH_SIZE) yield finishBatch();
  }
  if (batch.length > 0) yield finishBatch();
}
