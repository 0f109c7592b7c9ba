// A secret setting's value may be in a file that a second variable names, as in VNC_PASSWORD_FILE.
import { existsSync, statSync } from "node:fs";
import { NOT_STARTED, quote } from "@baseimage-gui/errors";
import { readTextFile } from "@baseimage-gui/files";
import { type Environment, fileVariableOf, kinds, type Setting, type SettingsTable } from "@baseimage-gui/settings";
import { canSwitchUser } from "../identity/capabilities.ts";
import { findPlantedLink } from "../identity/planted-links.ts";
import { lostProtection, protectionIn } from "./protection.ts";
import type { VariableStore } from "./variable-store.ts";

function readSecret(variable: string, path: string, setting: Setting<unknown>): string {
  // This may be the secret itself, in the wrong variable, so it is not shown.
  if (!path.startsWith("/"))
    throw lostProtection(`${variable} is not an absolute path.`, "Give the file's path in the container.");
  const link = canSwitchUser() && findPlantedLink(path);
  if (link) {
    const what = `${variable} leads through ${quote(link)}, a link out of /config that root did not make.`;
    throw lostProtection(what, "Name the file itself.");
  }
  const text = readTextFile(path, NOT_STARTED);
  if (text === undefined)
    throw lostProtection(`${variable} names ${quote(path)}, which does not exist.`, "Check its mount.");
  return protectionIn(path, text, setting).trim();
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // Most passwords are no path at all.
    return false;
  }
}

function refusePath(name: string, value: string): void {
  const path = kinds.tidy(value).replace(/^file:(\/\/)?/, "");
  if (!/^(\/var)?\/run\/secrets\//.test(path) && !(path.startsWith("/") && isFile(path))) return;
  const what = `${name} is the path of a file, ${quote(path)}, and that text would be the secret.`;
  throw lostProtection(what, `To have the file read, set ${fileVariableOf(name)} to that path, and leave out ${name}.`);
}

/** `given` is what the container was started with. A value from the image's own files gives way to the user's file. */
export function loadSecretFiles(store: VariableStore, table: SettingsTable, given: Environment): void {
  for (const [name, setting] of Object.entries(table).filter(([, { secret }]) => secret)) {
    const variable = fileVariableOf(name);
    const [path, present = ""] = [kinds.tidy(store.environment[variable] ?? ""), store.environment[name]];
    refusePath(name, present);
    if (path === "") continue;
    const value = readSecret(variable, path, setting);
    const isChosen = kinds.tidy(given[name] ?? "") !== "" || existsSync(`/run/secrets/CONT_ENV_${name}`);
    if (isChosen && present !== value)
      throw lostProtection(`${name} and ${variable} are both set, and differ.`, "Leave out one of them.");
    store.set(name, value);
    store.hasSecrets = true;
  }
}
