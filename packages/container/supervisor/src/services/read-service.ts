import { statSync } from "node:fs";
import { resolve } from "node:path";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { listFolder } from "@baseimage-gui/files";
import { commandFor, readValueFile } from "@baseimage-gui/programs";
import type { HeadlessSettings } from "@baseimage-gui/settings";
import { readAround } from "../built-ins/additions.ts";
import { sortOutStandIns } from "../built-ins/service-stand-ins.ts";
import { FOLDER_MARK } from "../built-ins/stand-in.ts";
import type { BuiltInService, Context } from "../flavour.ts";
import { knownDefault } from "./default-values.ts";
import type { ServiceDefinition } from "./definition.ts";
import { flag, knownFiles, valueFiles } from "./service-files.ts";

export const SERVICES_FOLDER = "/etc/services.d";
const LEAST_READY_TIMEOUT = 10_000;
/** A NAS that starts twenty containers at once is slow, not broken. One that dies is noticed at once anyway. */
const BUILT_IN_READY_TIMEOUT = 120_000;

export function defaultService(name: string, folder: string, { user }: Context<unknown>): ServiceDefinition {
  const program = { run: undefined, params: [], environment: undefined, environmentExtra: {}, workdir: folder };
  const identity = { uid: user.uid, gid: user.gid, groups: [], umask: 0o022, priority: 0 };
  const readiness = { dependencies: [], minRunningTime: 500, readyTimeout: LEAST_READY_TIMEOUT };
  const policy = { sync: false, respawn: false, interval: 0, ignoreFailure: false, shutdownOnTerminate: false };
  return { name, folder, disabled: false, ...program, ...identity, ...readiness, ...policy };
}

/** `Respawn` and `respawn.txt` are what Windows makes of `respawn`. */
function warnOfMisnamed(folder: string, files: string[], { log }: Context<unknown>): void {
  for (const file of files.filter((name) => !knownFiles.includes(name) && !name.endsWith(".dep"))) {
    const meant = file
      .trim()
      .toLowerCase()
      .replace(/\.(txt|sh)$/, "")
      .replaceAll("-", "_");
    if ((knownFiles.includes(meant) || meant.endsWith(".dep")) && !files.includes(meant)) {
      log.warn({
        what: `${folder}/${file} is not a name that services know.`,
        consequence: "It is ignored.",
        fix: `Rename it to ${meant}.`,
      });
    }
  }
}

/** One folder of /etc/services.d. `dependencies` are still as its `.dep` files name them. */
export async function readService<Values extends HeadlessSettings>(
  name: string,
  builtIn: BuiltInService<Values> | undefined,
  context: Context<Values>,
): Promise<ServiceDefinition> {
  const folder = `${SERVICES_FOLDER}/${name}`;
  const { environment, log, signal } = context;
  const service = { ...defaultService(name, folder, context), ...builtIn?.(context) };
  const names = listFolder(folder).map((entry) => entry.name);
  const { files, extended } = sortOutStandIns(service, names, log);
  const read = async <Value>(file: string, parse: (text: string, path: string) => Value): Promise<Value> => {
    const path = `${folder}/${file}`;
    const known = knownDefault(path, context);
    if (known !== undefined) return parse(known, path);
    const options = { environment, folder, signal, consequence: NOT_STARTED, warn: log.warn };
    const standIn = extended.get(file);
    const reading = await (standIn ? readAround(path, ...standIn, options) : readValueFile(path, options));
    if (reading?.status === 0) return parse(reading.text, path);
    throw new ExplainedError(
      reading
        ? {
            what: `${path} failed with status ${reading.status}.`,
            consequence: NOT_STARTED,
            fix: "It must print the value and exit with 0.",
          }
        : { what: `${path} is a link to nothing.`, consequence: NOT_STARTED, fix: "Correct it, or remove it." },
    );
  };

  if (service.readyLine) service.readyTimeout = BUILT_IN_READY_TIMEOUT;
  if (files.includes("disabled")) service.disabled = await read("disabled", flag);
  if (service.disabled) return service;
  warnOfMisnamed(folder, files, context);

  const wanted = files.filter((file) => file.endsWith(".dep"));
  const answers = await Promise.all(wanted.map((file) => read(file, flag)));
  service.dependencies = wanted.filter((_, index) => answers[index]).map((file) => file.slice(0, -".dep".length));

  if (files.includes("run")) {
    commandFor(`${folder}/run`, { consequence: NOT_STARTED, searchPath: environment.PATH, warn: log.warn });
    Object.assign(service, { run: `${folder}/run`, hasOwnRun: true, verify: undefined });
    // Without a file for them, the built-in arguments are for the built-in program alone.
    if (!names.includes(FOLDER_MARK)) service.params = [];
    // It may reach the files that came with it by relative paths.
    if (files.some((file) => !knownFiles.includes(file) && !file.endsWith(".dep"))) service.workdir = folder;
  }
  if (service.run === undefined) return service;

  const present = Object.entries(valueFiles).filter(([file]) => files.includes(file));
  const builtInExtra = service.environmentExtra;
  Object.assign(service, ...(await Promise.all(present.map(([file, parse]) => read(file, parse)))));
  service.hasOwnParams ||= files.includes("params") && !extended.has("params");
  if (service.hasOwnParams) service.params = service.completeParams?.(service.params) ?? service.params;
  const isAsBuilt = !service.hasOwnRun && !service.hasOwnParams && !extended.has("params");
  if (isAsBuilt) service.probe = undefined;
  else if (!service.probe && service.hasOwnRun) service.readyLine = undefined;
  service.environmentExtra = { ...builtInExtra, ...service.environmentExtra };
  if (files.includes("workdir")) service.spareWorkdir = undefined;
  service.workdir = resolve(folder, service.workdir);
  service.readyTimeout = Math.max(service.readyTimeout, LEAST_READY_TIMEOUT);
  if (service.respawn && (service.sync || service.interval > 0)) {
    const other = service.sync ? "sync" : "interval";
    throw new ExplainedError({
      what: `It has both respawn and ${other}, which exclude each other.`,
      consequence: NOT_STARTED,
      fix: `Remove one from ${folder}.`,
    });
  }
  return service;
}

export function isServiceFolder(name: string): boolean {
  return name !== "" && statSync(`${SERVICES_FOLDER}/${name}`, { throwIfNoEntry: false })?.isDirectory() === true;
}
