import { existsSync } from "node:fs";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { listFolder } from "@baseimage-gui/files";
import type { HeadlessSettings } from "@baseimage-gui/settings";
import type { Adaptation } from "../adaptation.ts";
import { isAsShipped, SHIPPED_GROUPS } from "../built-ins/shipped.ts";
import type { BuiltInService, Context } from "../flavour.ts";
import { describeError } from "../log.ts";
import type { ServiceDefinition } from "./definition.ts";
import { isServiceFolder, readService, SERVICES_FOLDER } from "./read-service.ts";

export class LoadError extends Error {}

export const isRunnable = (service: ServiceDefinition): boolean => !service.disabled && service.run !== undefined;

function warnOfUnreachable(loaded: Map<string, ServiceDefinition>, { log }: Context<unknown>): void {
  const names = listFolder(SERVICES_FOLDER)
    .map((entry) => entry.name)
    .filter(isServiceFolder);
  const has = (name: string, file: string): boolean => existsSync(`${SERVICES_FOLDER}/${name}/${file}`);
  for (const name of names) {
    // Behind a disabled service or a `.dep` that says no, it is off on purpose.
    if (loaded.has(name) || !has(name, "run") || names.some((other) => has(other, `${name}.dep`))) continue;
    log.warn({
      what: `Nothing depends on the service in ${SERVICES_FOLDER}/${name}.`,
      consequence: "It is not started.",
      fix: `Add the empty file ${SERVICES_FOLDER}/default/${name}.dep, or ${SERVICES_FOLDER}/app/${name}.dep to start it before the application.`,
    });
  }
}

/** Everything that `default` leads to, each after its dependencies. A dependency that closes a cycle is dropped. */
export async function loadServices<Values extends HeadlessSettings>(
  builtIns: Record<string, BuiltInService<Values>>,
  adaptation: Adaptation,
  context: Context<Values>,
): Promise<Map<string, ServiceDefinition>> {
  const { log } = context;
  const loaded = new Map<string, ServiceDefinition>();
  const seen = new Set<string>();

  const read = async (name: string, wantedBy: string | undefined): Promise<ServiceDefinition> => {
    try {
      if (isServiceFolder(name))
        return await readService(name, Object.hasOwn(builtIns, name) ? builtIns[name] : undefined, context);
      const fix = wantedBy
        ? `Add that folder, or remove ${SERVICES_FOLDER}/${wantedBy}/${name}.dep.`
        : `Mount single services into ${SERVICES_FOLDER}, not a folder over it.`;
      throw new ExplainedError({
        what: `There is no folder ${SERVICES_FOLDER}/${name}.`,
        consequence: NOT_STARTED,
        fix,
      });
    } catch (error) {
      throw new LoadError(`could not load service '${name}': ${describeError(error)}`);
    }
  };

  const load = async (name: string, wantedBy?: string): Promise<void> => {
    if (seen.has(name)) return;
    seen.add(name);
    const isBuiltIn = Object.hasOwn(builtIns, name) || SHIPPED_GROUPS.includes(name);
    const isRoutine = isBuiltIn && isAsShipped(`${SERVICES_FOLDER}/${name}`);
    log.note(`loading service '${name}'...`, isRoutine);
    const service = await read(name, wantedBy);
    // What it runs is the packager's.
    service.isRoutine = isRoutine && name !== "app";
    if (service.disabled) log.note(`service '${name}' is disabled.`, isRoutine);
    for (const dependency of service.dependencies) await load(dependency, name);
    const earlier = service.dependencies.flatMap((dependency) => loaded.get(dependency) ?? []);
    service.dependencies = [
      ...new Set(earlier.flatMap((other) => (isRunnable(other) ? [other.name] : other.dependencies))),
    ];
    loaded.set(name, service);
  };

  log.debug("loading services...");
  await load("default");
  adaptation.arrangeServices?.(loaded);
  warnOfUnreachable(loaded, context);
  log.debug("all services loaded.");
  return loaded;
}
