import { text } from "node:stream/consumers";
import { openApk } from "./apk.ts";
import { openApt } from "./apt.ts";
import type { Catalogue, Shell } from "./catalogue.ts";

/** Fetches the lists of packages. */
export async function openCatalogue(shell: Shell): Promise<Catalogue> {
  const manager = await text(shell("command -v apt-get || command -v apk || :"));
  if (!manager) throw new Error("it has neither apt nor apk");
  const catalogue = await (manager.includes("apt-get") ? openApt : openApk)(shell);
  if (catalogue.names.size === 0) throw new Error(catalogue.gap ?? "it knows no packages");
  return catalogue;
}
