import { existsSync, mkdirSync, statSync } from "node:fs";
import { listFolder, writeFileAtomically } from "@baseimage-gui/files";
import { type Context, type ServiceDefinition, type Step, scriptStep, tryTo } from "@baseimage-gui/supervisor";
import { finishArguments, foreignService } from "../foreign-service.ts";
import { ContainerEnvironment, ENVIRONMENT_FOLDER, mayReadEnvironment } from "./container-environment.ts";

const [SCRIPTS, SERVICES] = ["/etc/my_init.d", "/etc/service"];

export function usesPhusion(): boolean {
  return [SCRIPTS, SERVICES, ...(mayReadEnvironment() ? [ENVIRONMENT_FOLDER] : [])].some(
    (folder) => listFolder(folder).length > 0,
  );
}

/** The environment, then /etc/my_init.d and /etc/rc.local, each of which may change it. */
export function startupSteps(skipsScripts: boolean): Step[] {
  const variables = new ContainerEnvironment();
  const scripts = listFolder(SCRIPTS).map(({ name }) => scriptStep(`my_init.d/${name}`, `${SCRIPTS}/${name}`));
  if (existsSync("/etc/rc.local")) scripts.push(scriptStep("rc.local", "/etc/rc.local"));
  const thenReload = ({ name, run }: Step): Step => ({
    name,
    run: typeof run === "function" ? (context) => run(context).then(() => void variables.reload(context)) : run,
  });
  return [
    { name: "container_environment", run: async (context) => void variables.load(context), isRoutine: true },
    ...(skipsScripts ? [] : scripts.map(thenReload)),
  ];
}

export function runitServices(context: Context): ServiceDefinition[] {
  const names = listFolder(SERVICES)
    .map((entry) => entry.name)
    .filter((name) => !name.startsWith("."));
  return names.flatMap((name) => {
    const folder = `${SERVICES}/${name}`;
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
    const onProcess = (pid: number | undefined): void =>
      tryTo(context, () => {
        mkdirSync(`${folder}/supervise`, { recursive: true });
        writeFileAtomically(`${folder}/supervise/pid`, pid === undefined ? "" : `${pid}\n`);
      });
    return { ...foreignService(name, folder, context), onProcess, finish: { args: finishArguments(-1) } };
  });
}

/** The command after `my_init --`. Its end stops the container. */
export function consoleService([run, ...params]: string[], context: Context): ServiceDefinition {
  const service = foreignService("command", "/nonexistent", context);
  return { ...service, run, params, onConsole: true, respawn: false, shutdownOnTerminate: true };
}
