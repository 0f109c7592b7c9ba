import { open } from "node:fs/promises";
import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { makeZip } from "client-zip";
import { isVisible } from "./listing.ts";
import { toBytes } from "./names.ts";
import { Place } from "./place.ts";
import { asRefusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

const REPORT = "NOT INCLUDED.txt";
/** A zip's dates begin in 1980. */
const EARLIEST = new Date(1980, 0, 2).getTime();

type Member = { name: Uint8Array; lastModified: Date; mode?: number; input?: AsyncIterable<Buffer> | string };

/** Walks a folder as the archive is read, with one file open at a time. */
class Walk {
  private readonly omissions: string[] = [];
  private readonly rules: Rules;

  constructor(rules: Rules) {
    this.rules = rules;
  }

  async *all(folder: Place, name: string): AsyncGenerator<Member> {
    yield* this.members(folder, name);
    if (this.omissions.length === 0) return;
    yield { name: toBytes(REPORT), lastModified: new Date(), input: `${this.omissions.join("\n")}\n` };
  }

  private async *members(place: Place, path: string): AsyncGenerator<Member> {
    const { stats } = place;
    const about = { lastModified: new Date(Math.max(stats.mtimeMs, EARLIEST)), mode: stats.mode & 0o777 };
    if (stats.isFile()) {
      await using file = await open(place.at());
      yield { ...about, name: toBytes(path), input: file.createReadStream({ autoClose: false }) };
    } else if (stats.isDirectory()) {
      const names = await place.names();
      yield { ...about, name: toBytes(`${path}/`) };
      for (const name of names)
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

/** The folder as a zip without compression, which would take the processor from the desktop. */
export function zipOf(rules: Rules, folder: Place, name: string): Readable {
  const members = new Walk(rules).all(folder, name);
  const zip = Readable.fromWeb(makeZip(members as Parameters<typeof makeZip>[0]) as ReadableStream);
  return zip.once("close", () => void members.return(undefined).catch(() => {}));
}
