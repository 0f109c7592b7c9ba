import { constants } from "node:fs";
import { open } from "node:fs/promises";
import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { ExplainedError } from "@baseimage-gui/errors";
import { containerMemory } from "@baseimage-gui/memory";
import { warnSparingly } from "@baseimage-gui/web";
import { makeZip } from "client-zip";
import { isVisible } from "./listing.ts";
import { toBytes } from "./names.ts";
import { Place } from "./place.ts";
import { asRefusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

const REPORT = "NOT INCLUDED.txt";
/** A zip's dates begin in 1980. */
const EARLIEST = new Date(1980, 0, 2).getTime();

/** What is kept of each member for the directory at a zip's end. */
const MEMBER_BYTES = 1000;
const MOST_HELD_BYTES = containerMemory() / 4;

/** A tree that takes longer to count is tried as it is. */
const COUNT_MS = 5000;

/** By all zips under way. */
let heldBytes = 0;

type Member = { name: Uint8Array; lastModified: Date; mode?: number; input?: AsyncIterable<Buffer> | string };

/** Walks a folder as the archive is read, with one file open at a time. */
class Walk {
  private readonly omissions: string[] = [];
  private readonly rules: Rules;
  private heldBytes = 0;

  constructor(rules: Rules) {
    this.rules = rules;
  }

  async *all(folder: Place, name: string): AsyncGenerator<Member> {
    try {
      for await (const member of this.members(folder, name)) {
        this.count(member.name.length);
        yield member;
      }
    } finally {
      heldBytes -= this.heldBytes;
    }
    if (this.omissions.length === 0) return;
    yield { name: toBytes(REPORT), lastModified: new Date(), input: `${this.omissions.join("\n")}\n` };
  }

  private count(nameBytes: number): void {
    this.heldBytes += MEMBER_BYTES + nameBytes;
    heldBytes += MEMBER_BYTES + nameBytes;
    if (heldBytes <= MOST_HELD_BYTES) return;
    const what = "A folder's zip has too many files for a quarter of the container's memory.";
    const problem = new ExplainedError({ what, consequence: "Its download has failed.", fix: "Download it in parts." });
    warnSparingly("zip", problem.message);
    throw problem;
  }

  private async *members(place: Place, path: string): AsyncGenerator<Member> {
    const { stats } = place;
    const about = { lastModified: new Date(Math.max(stats.mtimeMs, EARLIEST)), mode: stats.mode & 0o777 };
    if (stats.isFile()) {
      await using file = await open(place.at());
      yield { ...about, name: toBytes(path), input: file.createReadStream({ autoClose: false }) };
    } else if (stats.isDirectory()) {
      yield { ...about, name: toBytes(`${path}/`) };
      for await (const { name } of place.entries())
        if (isVisible(this.rules, place, name)) yield* this.entry(place, name, `${path}/${name}`);
    } else this.omissions.push(`${path}: It is neither a file nor a folder.`);
  }

  private async *entry(folder: Place, name: string, path: string): AsyncGenerator<Member> {
    try {
      await using place = await Place.open(folder.at(name));
      if (!this.rules.allows(place.path)) return;
      // Such links can lead in a circle.
      const isLinkedFolder = place.stats.isDirectory() && (await folder.statsOf(name))?.isSymbolicLink();
      if (isLinkedFolder) this.omissions.push(`${path}: It is a link to a folder.`);
      else yield* this.members(place, path);
    } catch (error) {
      this.omissions.push(`${path}: ${asRefusal(error).message}`);
    }
  }
}

/** What a zip of the folder would hold in memory, counted until that is too much or the time is up. */
async function measure(
  rules: Rules,
  folder: Place,
  path: string,
  total: { bytes: number; end: number },
): Promise<void> {
  for await (const { name, isFolder } of folder.entries()) {
    if (total.bytes > MOST_HELD_BYTES || performance.now() > total.end) return;
    if (!isVisible(rules, folder, name)) continue;
    total.bytes += MEMBER_BYTES + Buffer.byteLength(`${path}/${name}`);
    if (!isFolder) continue;
    // The zip itself lists what cannot be read.
    await using inner = await Place.open(folder.at(name), constants.O_NOFOLLOW).catch(() => undefined);
    if (inner) await measure(rules, inner, `${path}/${name}`, total).catch(() => {});
  }
}

/** Whether a zip would fail for want of memory, by itself or beside those that are under way. */
export async function foreseeZip(rules: Rules, folder: Place, name: string): Promise<"fits" | "tooLarge" | "crowded"> {
  const total = { bytes: 0, end: performance.now() + COUNT_MS };
  await measure(rules, folder, name, total);
  if (total.bytes > MOST_HELD_BYTES) return "tooLarge";
  return total.bytes + heldBytes > MOST_HELD_BYTES ? "crowded" : "fits";
}

/** The folder as a zip without compression, which would take the processor from the desktop. */
export function zipOf(rules: Rules, folder: Place, name: string): Readable {
  const members = new Walk(rules).all(folder, name);
  const zip = Readable.fromWeb(makeZip(members as Parameters<typeof makeZip>[0]) as ReadableStream);
  return zip.once("close", () => void members.return(undefined).catch(() => {}));
}
