import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { firstLine, listFolder } from "@baseimage-gui/files";
import { isProgram, readValueFile } from "@baseimage-gui/programs";
import { INTERRUPTED_SCRIPT_MS } from "../boot/steps.ts";
import type { EnvironmentFlavour } from "../flavour.ts";
import { Log } from "../log.ts";
import { checkVariableName, type VariableStore } from "./variable-store.ts";

const FOLDER = "/etc/cont-env.d";
const SET_NOTHING = 100;

async function readVariableFile(
  name: string,
  store: VariableStore,
  log: Log,
  signal: AbortSignal,
): Promise<string | undefined> {
  const path = `${FOLDER}/${name}`;
  const runs = isProgram(path);
  if (runs) log.info("executing...");
  const options = { environment: store.environment, onLines: log.lines, warn: log.warn, signal };
  const { text = "", status = 0 } =
    (await readValueFile(path, { ...options, consequence: NOT_STARTED, killAfterMs: INTERRUPTED_SCRIPT_MS })) ?? {};
  signal.throwIfAborted();
  if (status !== 0 && status !== SET_NOTHING) {
    log.info(`terminated with error ${status}.`);
    const fix = `See its output above. To leave ${name} unset, it should exit with ${SET_NOTHING}.`;
    throw new ExplainedError({ what: `${path} failed with status ${status}.`, consequence: NOT_STARTED, fix }, status);
  }
  if (runs) log.info("terminated successfully.");
  return status === 0 ? firstLine(text) : undefined;
}

export async function loadVariables(
  store: VariableStore,
  { table, variables }: EnvironmentFlavour,
  signal: AbortSignal,
): Promise<void> {
  const log = new Log("cont-env");
  log.info("loading container environment variables...");
  const entries = listFolder(FOLDER);
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    log.about(name).warn({
      what: `${FOLDER}/${name} is a folder, not a file.`,
      consequence: "It sets nothing.",
      fix: "Docker makes a folder when a mount's source is missing: check that path.",
    });
  }
  const files = new Set(entries.filter((entry) => entry.isFile()).map((entry) => entry.name));
  for (const name of new Set([...files, ...Object.keys(variables)].sort())) {
    checkVariableName(name, `${FOLDER}/${name}`);
    const about = log.about(name);
    const isSet = name !== "HOME" && Object.hasOwn(store.environment, name);
    const computed = (): string | undefined => (isSet ? undefined : variables[name]?.(store.environment));
    const value = files.has(name) ? await readVariableFile(name, store, about, signal) : computed();
    about.info(value === undefined && !isSet ? "not setting variable." : "loading...");
    if (value !== undefined && !isSet) store.set(name, value);
    if (value !== undefined && table[name]?.secret) store.hasSecrets = true;
  }
  log.info("container environment variables initialized.");
}
