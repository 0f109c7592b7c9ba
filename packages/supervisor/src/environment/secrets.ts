import { NOT_STARTED } from "@baseimage-gui/errors";
import { firstLine, listFolder, readTextFile } from "@baseimage-gui/files";
import { Log } from "../log.ts";
import { checkVariableName, type VariableStore } from "./variable-store.ts";

const FOLDER = "/run/secrets";
const PREFIX = "CONT_ENV_";

/** Links are followed: Kubernetes mounts each secret as one. */
export function loadSecrets(store: VariableStore): void {
  const log = new Log("cont-secrets");
  log.info("loading container secrets...");
  for (const entry of listFolder(FOLDER)) {
    if (!entry.name.startsWith(PREFIX)) continue;
    const [name, path] = [entry.name.slice(PREFIX.length), `${FOLDER}/${entry.name}`];
    checkVariableName(name, path);
    const text = readTextFile(path, NOT_STARTED);
    if (text === undefined) continue;
    log.about(name).info("loading...");
    store.set(name, firstLine(text));
    store.hasSecrets = true;
  }
  log.info("container secrets loaded.");
}
