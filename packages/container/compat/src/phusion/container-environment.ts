import { chownSync, mkdirSync, statSync } from "node:fs";
import { errorCode, NOT_STARTED } from "@baseimage-gui/errors";
import { listFolder, readTextFile, writeFileAtomically } from "@baseimage-gui/files";
import { guiSettings, type Setting, type SettingsTable } from "@baseimage-gui/settings";
import {
  type Context,
  checkVariableSize,
  lostProtection,
  outranksDefault,
  shellQuote,
  tryTo,
} from "@baseimage-gui/supervisor";

export const ENVIRONMENT_FOLDER = "/etc/container_environment";
const DOCKER_ENV_GROUP = 8377;
/** They describe root. A shell of another user that sources the dump keeps its own. */
const PERSONAL = ["HOME", "USER", "GROUP", "UID", "GID", "SHELL"];
/** The desktop's secrets are secrets in the headless flavour too. */
const settingOf = (name: string, { table }: Context): Setting<unknown> | undefined =>
  table[name] ?? (guiSettings as SettingsTable)[name];

/** Under --user, only a member of docker_env may. */
export function mayReadEnvironment(): boolean {
  return process.getuid?.() === 0 || process.getgroups?.().includes(DOCKER_ENV_GROUP) === true;
}

/** The settings have been read by now. */
function refuseProtection(name: string, value: string, context: Context): void {
  const setting = settingOf(name, context);
  if (!setting || !outranksDefault(setting, value, context.environment[name])) return;
  const fix = `Set ${name} with -e or ENV, or move the file to /etc/cont-env.d.`;
  throw lostProtection(`${ENVIRONMENT_FOLDER}/${name} is read too late to take effect.`, fix);
}

function readFolder(): Map<string, string> {
  const values = new Map<string, string>();
  if (!mayReadEnvironment()) return values;
  for (const { name } of listFolder(ENVIRONMENT_FOLDER)) {
    const path = `${ENVIRONMENT_FOLDER}/${name}`;
    if (name.includes("=") || !statSync(path, { throwIfNoEntry: false })?.isFile()) continue;
    const value = (readTextFile(path, NOT_STARTED) ?? "").replace(/\n$/, "");
    checkVariableSize(name, value);
    values.set(name, value);
  }
  return values;
}

/** Keeps /etc/container_environment and the environment of what is still to start in step. */
export class ContainerEnvironment {
  /** The folder as it was last seen. Only what differs from it is a script's doing. */
  private seen = new Map<string, string>();
  private hasWarned = false;

  /** What the container was given outranks the files; our own defaults do not. */
  load(context: Context): void {
    const { environment } = context;
    this.seen = readFolder();
    for (const [name, value] of this.seen) {
      refuseProtection(name, value, context);
      const isDefault =
        name === "HOME" || ((name === "LANG" || name === "TZ") && environment[name] === context.table[name]?.fallback);
      if (isDefault || !Object.hasOwn(environment, name)) environment[name] = value;
    }
    this.dump(context);
  }

  reload(context: Context): void {
    const current = readFolder();
    for (const [name, value] of current) refuseProtection(name, value, context);
    for (const name of this.seen.keys()) if (!current.has(name)) delete context.environment[name];
    for (const [name, value] of current) if (value !== this.seen.get(name)) context.environment[name] = value;
    this.seen = current;
    this.dump(context);
  }

  private dump(context: Context): void {
    const entries = Object.entries(context.environment).filter(
      ([name]) => !settingOf(name, context)?.secret && !name.includes("/"),
    );
    const exportable = entries.filter(([name]) => /^[A-Za-z_]\w*$/.test(name) && !PERSONAL.includes(name));
    const write = (path: string, content: string): void => {
      writeFileAtomically(path, content, { mode: 0o640 });
      tryTo(context, () => chownSync(path, 0, DOCKER_ENV_GROUP));
    };
    try {
      mkdirSync(ENVIRONMENT_FOLDER, { recursive: true, mode: 0o750 });
      for (const [name, value] of entries) write(`${ENVIRONMENT_FOLDER}/${name}`, `${value}\n`);
      write(
        `${ENVIRONMENT_FOLDER}.sh`,
        exportable.map(([name, value]) => `export ${name}=${shellQuote(value)}\n`).join(""),
      );
      write(`${ENVIRONMENT_FOLDER}.json`, JSON.stringify(Object.fromEntries(entries)));
      this.seen = readFolder();
    } catch (error) {
      if (this.hasWarned) return;
      this.hasWarned = true;
      context.log.warn({
        what: `The environment cannot be written to ${ENVIRONMENT_FOLDER} (${errorCode(error)}).`,
        consequence: "Scripts and services still inherit it.",
        fix: "If something reads those files, run the container as root, with a writable root file system.",
      });
    }
  }
}
