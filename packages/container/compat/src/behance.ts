import { existsSync, realpathSync } from "node:fs";
import { listFolder } from "@baseimage-gui/files";
import { runScript } from "@baseimage-gui/programs";
import {
  type Context,
  requireSuccess,
  type ServiceDefinition,
  type Step,
  scriptOptions,
} from "@baseimage-gui/supervisor";
import { finishArguments, foreignService } from "./foreign-service.ts";

const [SCRIPTS, AVAILABLE, ENABLED] = ["/run.d", "/etc/services-available", "/etc/services.d"];
const ENOUGH = 99;

export function usesBehance(): boolean {
  return [SCRIPTS, AVAILABLE].some((folder) => listFolder(folder).length > 0);
}

/** bash reads each, whatever its mode and first line. */
export function earlySteps(): Step[] {
  const interpreter = existsSync("/bin/bash") ? "/bin/bash" : "/bin/sh";
  const names = listFolder(SCRIPTS).flatMap((entry) =>
    entry.name.endsWith(".sh") && !entry.isDirectory() ? entry.name : [],
  );
  return names.map((name) => ({
    name: `run.d/${name}`,
    async run(context) {
      const path = `${SCRIPTS}/${name}`;
      const status = await runScript(path, [], { ...scriptOptions(context), interpreter });
      return status === ENOUGH ? "enough" : requireSuccess(path, status);
    },
  }));
}

export function linkedServices(context: Context, finishLimitMs: number | undefined): ServiceDefinition[] {
  return listFolder(ENABLED).flatMap((entry) => {
    // Where a folder of ours has the name, `ln -s` puts the link inside it.
    const link = entry.isSymbolicLink() ? `${ENABLED}/${entry.name}` : `${ENABLED}/${entry.name}/${entry.name}`;
    const folder = entry.isFile() || !existsSync(link) ? "" : realpathSync(link);
    if (!folder.startsWith(`${AVAILABLE}/`)) return [];
    return {
      ...foreignService(entry.name, folder, context),
      finish: { args: finishArguments(256), limitMs: finishLimitMs },
    };
  });
}

/** One word is a line for the shell; more are a program and its arguments. */
export function workerServices(count: number, command: string[], context: Context): ServiceDefinition[] {
  const params = command.length === 1 ? ["-c", ...command] : ["-c", 'exec "$@"', "worker", ...command];
  return Array.from({ length: count }, (_, index) => ({
    ...foreignService(`worker-${index + 1}`, "/nonexistent", context),
    ...{ run: "/bin/sh", params, workdir: process.cwd() },
  }));
}
