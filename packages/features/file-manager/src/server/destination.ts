import type { Stats } from "node:fs";
import { basename } from "node:path";
import { checkChange, checkNewName, Place, reachFolderFor } from "./place.ts";
import { asRefusal, Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

/** Where an upload goes. */
export interface Destination {
  folder: Place;
  name: string;
  /** What it replaces. */
  existing: Stats | undefined;
}

/** The real path of the file that a link leads to, or undefined if it leads to nothing. */
async function followLink(rules: Rules, folder: Place, name: string): Promise<string | undefined> {
  try {
    await using target = await Place.open(folder.at(name));
    if (!rules.allows(target.path)) throw new Refusal("nameDenied");
    if (target.stats.isDirectory()) throw new Refusal("folderExists");
    return target.path;
  } catch (error) {
    if (["missing", "linkLoop", "notFolder"].includes(asRefusal(error).reason)) return undefined;
    throw error;
  }
}

/** What is in the way, and for a link to a file, that file's path. Throws if it is not to be replaced. */
async function inspect(
  rules: Rules,
  folder: Place,
  name: string,
  overwrite: boolean,
): Promise<{ existing?: Stats; target?: string }> {
  checkNewName(rules, folder, name);
  const existing = await folder.statsOf(name);
  if (existing?.isDirectory()) throw new Refusal("folderExists");
  const target = existing?.isSymbolicLink() ? await followLink(rules, folder, name) : undefined;
  if (!target) checkChange(rules, folder, name);
  if (!existing || overwrite) return { existing, target };
  if (existing.isSymbolicLink()) throw new Refusal(target ? "linkExists" : "deadLinkExists", { target });
  throw new Refusal(existing.nlink > 1 ? "hardLinkExists" : "exists");
}

/** A listing shows a link as the file that it leads to, so that file is what is replaced, and the link stays. */
export async function reachDestination(rules: Rules, path: string, overwrite: boolean): Promise<Destination> {
  const [folder, name] = [await reachFolderFor(rules, path), basename(path)];
  const { existing, target } = await inspect(rules, folder, name, overwrite).catch(async (error) => {
    await folder[Symbol.asyncDispose]();
    throw error;
  });
  if (!target) return { folder, name, existing };
  await folder[Symbol.asyncDispose]();
  return reachDestination(rules, target, true);
}
