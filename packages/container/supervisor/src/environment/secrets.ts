import { NOT_STARTED, quote } from "@baseimage-gui/errors";
import { firstLine, listFolder, readTextFile } from "@baseimage-gui/files";
import type { SettingsTable } from "@baseimage-gui/settings";
import { Log } from "../log.ts";
import { noticeDebugMode } from "./debug-mode.ts";
import { isUnchosen, protectionIn } from "./protection.ts";
import { checkVariableName, type VariableStore } from "./variable-store.ts";

const FOLDER = "/run/secrets";
const PREFIX = "CONT_ENV_";

/** Links are followed: Kubernetes mounts each secret as one. */
export function loadSecrets(store: VariableStore, table: SettingsTable): void {
  const log = new Log("cont-secrets");
  log.debug("loading container secrets...");
  const entries = listFolder(FOLDER);
  for (const entry of entries) {
    if (!entry.name.startsWith(PREFIX)) continue;
    const [name, path] = [entry.name.slice(PREFIX.length), `${FOLDER}/${entry.name}`];
    checkVariableName(name, path);
    const text = readTextFile(path, NOT_STARTED);
    const setting = table[name];
    const value = setting?.protects ? protectionIn(path, text, setting) : text && firstLine(text);
    if (value === undefined) continue;
    log.about(name).info("loading...");
    store.set(name, value);
    store.hasSecrets = true;
    noticeDebugMode(store);
  }
  for (const { name } of entries) {
    const meant = name
      .toUpperCase()
      .replace(/\.TXT$/, "")
      .replaceAll("-", "_")
      .replace(PREFIX, "");
    if (!table[meant]?.protects || !isUnchosen(table[meant], store.environment[meant]) || name === PREFIX + meant)
      continue;
    log.warn({
      what: `${quote(`${FOLDER}/${name}`)} is not a name that sets a variable.`,
      consequence: `${meant} is not set by it.`,
      fix: `Name the secret ${PREFIX}${meant}.`,
    });
  }
  log.debug("container secrets loaded.");
}
