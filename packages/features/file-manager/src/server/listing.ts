import type { Stats } from "node:fs";
import { lstat } from "node:fs/promises";
import { join } from "node:path";
import type { Entry } from "../protocol.ts";
import { isPartName } from "./parts.ts";
import { Place } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

const ENTRY_LIMIT = 500_000;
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
  if (!target) return entryOf(name, stats);
  return rules.shows(target.path) ? entryOf(name, target.stats) : undefined;
}

export async function* listEntries(rules: Rules, folder: Place): AsyncIterable<Entry[]> {
  const names = await folder.names();
  if (names.length > ENTRY_LIMIT) {
    throw new Refusal("E2BIG", `This folder has over ${ENTRY_LIMIT.toLocaleString("en")} entries, too many to show.`);
  }
  for (let at = 0; at < names.length; at += BATCH_SIZE) {
    const batch = names.slice(at, at + BATCH_SIZE).filter((name) => isVisible(rules, folder, name));
    const entries = await Promise.all(batch.map((name) => describe(rules, folder, name)));
    yield entries.filter((entry) => entry !== undefined);
  }
}
