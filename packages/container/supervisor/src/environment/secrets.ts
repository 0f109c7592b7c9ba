import { NOT_STARTED, quote } from "@baseimage-gui/errors";
import { firstLine, listFolder, readTextFile } from "@baseimage-gui/files";
import { fileVariableOf, kinds, type SettingsTable, settingMeantBy } from "@baseimage-gui/settings";
import { Log } from "../log.ts";
import { noticeDebugMode } from "./debug-mode.ts";
import { isUnchosen, lostProtection, protectionIn } from "./protection.ts";
import { checkVariableName, type VariableStore } from "./variable-store.ts";

const FOLDER = "/run/secrets";
const PREFIX = "CONT_ENV_";

/** Links are followed: Kubernetes mounts each secret as one. */
export function loadSecrets(store: VariableStore, table: SettingsTable): void {
  const log = new Log("cont-secrets");
  log.debug("loading container secrets...");
  for (const entry of listFolder(FOLDER)) {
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
  log.debug("container secrets loaded.");
}

/** A secret with the name of a security setting was meant to set it. */
export function refuseMisnamedSecrets({ environment }: VariableStore, table: SettingsTable): void {
  for (const { name } of listFolder(FOLDER)) {
    const path = `${FOLDER}/${name}`;
    const meant = settingMeantBy(name.replace(/\.txt$/i, "").replace(/^cont[-_]env[-_]/i, ""), table) ?? "";
    const setting = table[meant];
    // A variable may lead to it, be that the application's own.
    const isUsed = name.startsWith(PREFIX) || Object.values(environment).some((value) => kinds.tidy(value) === path);
    if (!setting?.protects || isUsed || !isUnchosen(setting, environment[meant])) continue;
    const otherWay = setting.secret ? `, or set ${fileVariableOf(meant)} to its path` : "";
    throw lostProtection(`${quote(path)} does not set ${meant}.`, `Name the secret ${PREFIX}${meant}${otherWay}.`);
  }
}
