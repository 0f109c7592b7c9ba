import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { errorCode } from "@baseimage-gui/errors";
import { fold } from "./rules.ts";

/** In any letter case, as a denial matches. What lies in a folder that cannot be listed may well be there. */
function mayExist(folder: string, [name, ...rest]: string[]): boolean {
  if (name === undefined) return existsSync(folder);
  try {
    return readdirSync(folder).some((entry) => fold(entry) === fold(name) && mayExist(join(folder, entry), rest));
  } catch (error) {
    return errorCode(error) === "EACCES";
  }
}

/** The denied paths that match nothing, and so are likely to be misspelt. */
export const idleDenials = (denied: string[]): string[] =>
  denied.filter((path) => !existsSync(path) && !mayExist("/", resolve(path).split("/").filter(Boolean)));
