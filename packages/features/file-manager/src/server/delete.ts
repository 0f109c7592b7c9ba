import { constants } from "node:fs";
import { access, rmdir, unlink } from "node:fs/promises";
import { basename, join } from "node:path";
import { errorCode } from "@baseimage-gui/errors";
import { Place, reachParent } from "./place.ts";
import { asRefusal, Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

/** In such a folder, only an entry's owner or the folder's may remove it. */
const STICKY = 0o1000;

/** A folder is visited after all that it holds. */
type Visit = (folder: Place, name: string, entry: Place) => Promise<void>;

/** Throws what removing the entry would, as far as that can be known beforehand. */
async function checkRemoval(folder: Place, _name: string, entry: Place): Promise<void> {
  await access(folder.at(), constants.W_OK | constants.X_OK);
  const removers = [0, folder.stats.uid, entry.stats.uid];
  if (folder.stats.mode & STICKY && !removers.includes(process.geteuid?.() ?? 0)) throw new Refusal("notOwner");
  if (entry.stats.isSymbolicLink()) return;
  // The entry's own permissions do not matter, and give EACCES. An immutable one gives EPERM.
  await access(entry.at(), constants.W_OK).catch((error) => errorCode(error) === "EPERM" && Promise.reject(error));
}

/** The deletion of one entry. It goes down by descriptors and follows no link, so nothing outside can be lost. */
class Deletion {
  private readonly rules: Rules;
  private deleted = 0;

  constructor(rules: Rules) {
    this.rules = rules;
  }

  async run(folder: Place, name: string): Promise<void> {
    await this.walk(folder, name, "", checkRemoval);
    await this.walk(folder, name, "", async (parent, inner, entry) => {
      await (entry.stats.isDirectory() ? rmdir : unlink)(parent.at(inner));
      this.deleted++;
    });
  }

  /** `path` leads from the entry that is being deleted to this one. */
  private async walk(folder: Place, name: string, path: string, visit: Visit): Promise<void> {
    try {
      await using entry = await Place.open(folder.at(name), constants.O_NOFOLLOW);
      // Some file systems skip entries while others are being removed.
      for (let before = -1; entry.stats.isDirectory() && before < this.deleted; ) {
        before = this.deleted;
        for await (const { name: inner } of entry.entries()) {
          const real = join(entry.path, inner);
          if (!this.rules.allows(real) || this.rules.pins(real)) throw new Refusal("protected");
          await this.walk(entry, inner, join(path, inner), visit);
        }
      }
      await visit(folder, name, entry);
    } catch (error) {
      const { reason, code, message, details } = asRefusal(error);
      // What another program has removed meanwhile is no obstacle.
      if (reason === "missing" && (path || this.deleted > 0)) return;
      throw new Refusal(reason, { code, sentence: message, inner: path, deleted: this.deleted, ...details });
    }
  }
}

/** Deletes nothing unless it looks as though all can be deleted. A refusal says how much was, and what stopped it. */
export async function deleteEntry(rules: Rules, path: string, keepsFolder: boolean): Promise<void> {
  await using folder = await reachParent(rules, path);
  const name = basename(path);
  if (keepsFolder && (await folder.statsOf(name))?.isDirectory()) throw new Refusal("folderExists");
  await new Deletion(rules).run(folder, name);
}
