import { once } from "node:events";
import { parseArgs } from "node:util";
import { applicationEnvironment } from "@baseimage-gui/programs";
import {
  type HeadlessSettings,
  type headlessSettings,
  readSettings,
  type SettingsTable,
  type ValuesOf,
} from "@baseimage-gui/settings";
import { runFinishScripts, runInitScripts } from "./boot/scripts.ts";
import { openControlSocket, openFifo } from "./control/channels.ts";
import { publishStatus } from "./control/status.ts";
import type { Context, Flavour } from "./flavour.ts";
import { AppUser, supplementaryGroups } from "./identity/app-user.ts";
import { describeError, Log } from "./log.ts";
import type { LaunchSetting } from "./services/launch-command.ts";
import { LoadError, loadServices } from "./services/load-services.ts";
import type { Service } from "./services/service.ts";
import { stopEverything } from "./services/shutdown.ts";
import { Supervisor } from "./services/supervisor.ts";
import { abortOnStopSignal } from "./stop-signal.ts";

interface Outcome {
  code: number;
  started: Service[];
}

function makeContext<Values extends HeadlessSettings>(table: SettingsTable, signal: AbortSignal): Context<Values> {
  const environment = applicationEnvironment();
  const settings = readSettings(table, environment).values as Values;
  const groups = [...new Set([settings.GROUP_ID, ...supplementaryGroups(environment)])];
  const user = new AppUser({ uid: settings.USER_ID, gid: settings.GROUP_ID, groups });
  return { settings, environment, user, signal, log: new Log("supervisor") };
}

/** Resolves when the container is to stop. */
async function runServices<Values extends HeadlessSettings>(
  flavour: Required<Flavour<Values>>,
  context: Context<Values>,
  launchSetting: LaunchSetting,
): Promise<Outcome> {
  const { log, signal } = context;
  new Log("init").info("giving control to process supervisor.");
  const definitions = await loadServices(flavour.services, context).catch((error) => {
    if (!signal.aborted) log.info(`ERROR: ${error instanceof LoadError ? error.message : describeError(error)}`);
  });
  if (signal.aborted || !definitions) return { code: signal.aborted ? 0 : 1, started: [] };

  const supervisor = new Supervisor(definitions, context, launchSetting);
  const stopping = once(supervisor, "shutdown");
  signal.addEventListener("abort", () => supervisor.shutDown(0));
  // A fault of ours still stops the services in order.
  process.on("uncaughtException", (error) => supervisor.shutDown(log.failure(error)));
  publishStatus(supervisor);
  openControlSocket(supervisor);
  openFifo(supervisor);
  supervisor.start();
  const [code] = await stopping;
  return { code, started: supervisor.startOrder };
}

/** The second program of /init, and PID 1's only child: from the init scripts to the container's exit code. */
export async function supervise<Table extends typeof headlessSettings>(
  table: Table,
  flavour: Required<Flavour<ValuesOf<Table> & HeadlessSettings>>,
): Promise<never> {
  const signal = abortOnStopSignal();
  const options = { "open-files": { type: "string", default: "1024" }, stopping: { type: "boolean" } } as const;
  const { values: given } = parseArgs({ options, allowPositionals: true });
  const context = makeContext<ValuesOf<Table> & HeadlessSettings>(table, signal);
  const { settings, environment, log } = context;
  process.title = "cinit";
  process.umask(0o022);
  Log.debugging = settings.CONTAINER_DEBUG;
  signal.addEventListener("abort", () => log.info(`${signal.reason} received, shutting down...`));
  if (given.stopping) process.emit("SIGTERM", "SIGTERM");

  const failure = await runInitScripts(flavour.bootSteps, context);
  if (failure !== 0) process.exit(failure);

  const inherited = Object.fromEntries(
    Object.entries(environment).filter(([name]) => !(table as SettingsTable)[name]?.secret),
  );
  const launchSetting = { inherited, openFiles: given["open-files"], warn: log.warn };
  const { code, started } = signal.aborted
    ? { code: 0, started: [] }
    : await runServices(flavour, context, launchSetting);
  await stopEverything(started, settings.SERVICES_GRACETIME, log);
  process.exit(await runFinishScripts(code, context));
}
