import { statSync } from "node:fs";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { firstLine, listFolder, readTextFile } from "@baseimage-gui/files";
import { isProgram, readValueFile } from "@baseimage-gui/programs";
import type { Setting, SettingsTable } from "@baseimage-gui/settings";
import { INTERRUPTED_SCRIPT_MS } from "../boot/steps.ts";
import { readAround } from "../built-ins/additions.ts";
import { isShippedVariable } from "../built-ins/shipped.ts";
import { FOLDER_MARK, standingOf } from "../built-ins/stand-in.ts";
import type { BuiltInVariable, EnvironmentFlavour } from "../flavour.ts";
import { Log } from "../log.ts";
import { noticeDebugMode } from "./debug-mode.ts";
import { isUnchosen, lostProtection, meanTheSame, outranksDefault, protectionIn } from "./protection.ts";
import { checkVariableName, type VariableStore } from "./variable-store.ts";

const FOLDER = "/etc/cont-env.d";
const SET_NOTHING = 100;

async function readVariableFile(
  name: string,
  store: VariableStore,
  log: Log,
  signal: AbortSignal,
  computed: () => ReturnType<BuiltInVariable>,
): Promise<string | undefined> {
  const path = `${FOLDER}/${name}`;
  const runs = isProgram(path);
  if (runs) log.info("executing...");
  const options = { environment: store.environment, onLines: log.lines, warn: log.warn, signal };
  const standing = standingOf(path);
  const builtIn = standing.is === "extended" ? await computed() : undefined;
  const reading =
    standing.is === "extended"
      ? readAround(path, standing, builtIn === undefined ? "" : `${builtIn}\n`, options)
      : readValueFile(path, { ...options, consequence: NOT_STARTED, killAfterMs: INTERRUPTED_SCRIPT_MS });
  const { text = "", status = 0 } = (await reading) ?? {};
  signal.throwIfAborted();
  if (status !== 0 && status !== SET_NOTHING) {
    log.info(`terminated with error ${status}.`);
    const fix = `See its output above. To leave ${name} unset, it should exit with ${SET_NOTHING}.`;
    throw new ExplainedError({ what: `${path} failed with status ${status}.`, consequence: NOT_STARTED, fix }, status);
  }
  if (runs) log.info("terminated successfully.");
  return status === 0 && (text || standing.is !== "extended") ? text : undefined;
}

/** A variable that is set keeps its value, unless that is the image's default and the file asks for a protection. */
function prevails(
  name: string,
  value: string,
  setting: Setting<unknown> | undefined,
  given: string,
  log: Log,
): boolean {
  if (!setting || meanTheSame(setting, value, given)) return false;
  if (outranksDefault(setting, value, given)) return true;
  if (setting.protects || given === setting.fallback) {
    log.warn({
      what: `${FOLDER}/${name} has another value than the variable ${name}.`,
      consequence: "The variable applies, and the file has no effect.",
      fix: `Set ${name} with -e, or with ENV in the Dockerfile, and remove the file.`,
    });
  }
  return false;
}

export async function loadVariables(
  store: VariableStore,
  { table, variables }: EnvironmentFlavour,
  signal: AbortSignal,
): Promise<void> {
  const log = new Log("cont-env");
  noticeDebugMode(store);
  log.debug("loading container environment variables...");
  const all = listFolder(FOLDER).filter(({ name }) => name !== FOLDER_MARK);
  // Kubernetes mounts files as links, which are otherwise passed over.
  const files = new Set(all.filter((entry) => entry.isFile() || table[entry.name]?.protects).map(({ name }) => name));
  const entries = all.filter(({ name }) => !files.has(name));
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    log.about(name).warn({
      what: `${FOLDER}/${name} is a folder, not a file.`,
      consequence: "It sets nothing.",
      fix: "Docker makes a folder when a mount's source is missing: check that path.",
    });
  }
  for (const name of new Set([...files, ...Object.keys(variables)].sort())) {
    checkVariableName(name, `${FOLDER}/${name}`);
    const about = log.about(name);
    const standing = Object.hasOwn(variables, name) ? standingOf(`${FOLDER}/${name}`) : undefined;
    if (standing?.is === "deleted") continue;
    if (standing?.is === "untouched") files.delete(name);
    const isSet = name !== "HOME" && Object.hasOwn(store.environment, name);
    const computed = (): ReturnType<BuiltInVariable> => (isSet ? undefined : variables[name]?.(store.environment));
    const [path, setting, given] = [`${FOLDER}/${name}`, table[name], store.environment[name]];
    const isAtStake = files.has(name) && setting?.protects !== undefined && isUnchosen(setting, given);
    if (isAtStake && !statSync(path, { throwIfNoEntry: false })?.isFile()) protectionIn(path, undefined, setting);
    const text = files.has(name) ? await readVariableFile(name, store, about, signal, computed) : undefined;
    if (isAtStake && text !== undefined) protectionIn(path, text, setting);
    const value = files.has(name) ? text && firstLine(text) : await computed();
    const isRoutine = !files.has(name) || (isShippedVariable(name, value) && !isProgram(path));
    about.note(value === undefined && !isSet ? "not setting variable." : "loading...", isRoutine);
    if (value !== undefined && (!isSet || prevails(name, value, setting, given ?? "", about))) store.set(name, value);
    if (value !== undefined && table[name]?.secret) store.hasSecrets = true;
    if (name === "CONTAINER_DEBUG") noticeDebugMode(store);
  }
  log.debug("container environment variables initialized.");
}

/** An init script that calls set-cont-env comes too late for this start. */
export function refuseLateProtections(table: SettingsTable, environment: Record<string, string>): void {
  for (const { name } of listFolder(FOLDER)) {
    const [path, setting] = [`${FOLDER}/${name}`, table[name]];
    if (!setting?.protects || !isUnchosen(setting, environment[name]) || isProgram(path)) continue;
    if (!outranksDefault(setting, firstLine(readTextFile(path, NOT_STARTED) ?? ""), environment[name])) continue;
    if (statSync(path).ctimeMs < performance.timeOrigin) continue;
    const fix = "Set it in the Dockerfile, or make that file a program that prints the value.";
    throw lostProtection(`${path} was written by an init script, after the variables had been read.`, fix);
  }
}
