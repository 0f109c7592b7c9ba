import { once } from "node:events";
import { parseArgs } from "node:util";
import { type HeadlessSettings, readSettings, type SettingsTable } from "@baseimage-gui/settings";
import { readRows } from "./accounts/databases.ts";
import { loginVariables } from "./accounts/login.ts";
import type { Adaptation, Adapter } from "./adaptation.ts";
import { openLaunchSocket } from "./application/launch-socket.ts";
import { initSteps, runSteps } from "./boot/steps.ts";
import { showSummary } from "./boot/summary.ts";
import { checkTmpIsExposed } from "./boot/temporary-folders.ts";
import { openControlSocket, openFifo } from "./control/channels.ts";
import { publishStatus } from "./control/status.ts";
import { explainClosedTmp, loadEnvironment } from "./environment/load-environment.ts";
import { refuseLateProtections } from "./environment/variable-files.ts";
import { runFinishScripts } from "./finish.ts";
import type { BuiltInVariable, Context, Flavour } from "./flavour.ts";
import { announceListening, handOverEnvironment } from "./handover.ts";
import { provideMachineId } from "./host/machine-id.ts";
import { AppUser, supplementaryGroups } from "./identity/app-user.ts";
import { provideStandIns, settleLocale } from "./locale/settle.ts";
import { describeError, Log } from "./log.ts";
import type { ServiceDefinition } from "./services/definition.ts";
import type { LaunchSetting } from "./services/launch-command.ts";
import { LoadError, loadServices } from "./services/load-services.ts";
import { stopWhenNothingIsLeft } from "./services/nothing-left.ts";
import type { Service } from "./services/service.ts";
import { stopEverything } from "./services/shutdown.ts";
import { type StopSchedule, scheduleStop } from "./services/stop-schedule.ts";
import { Supervisor } from "./services/supervisor.ts";
import { abortOnStopSignal } from "./stop-signal.ts";

interface Outcome {
  code: number;
  started: Service[];
  schedule?: StopSchedule | undefined;
}

function makeContext<Values extends HeadlessSettings>(
  table: SettingsTable,
  environment: Record<string, string>,
  signal: AbortSignal,
): Context<Values> {
  const settings = readSettings(table, environment).values as Values;
  const groups = [...new Set([settings.GROUP_ID, ...supplementaryGroups(environment)])];
  const user = new AppUser({ uid: settings.USER_ID, gid: settings.GROUP_ID, groups });
  return { settings, table, environment, user, signal, log: new Log("supervisor") };
}

/** Resolves with undefined if none is to start. The summary waits for this, since a packager may disable a server. */
async function planServices<Values extends HeadlessSettings>(
  flavour: Required<Flavour<Values>>,
  adaptation: Adaptation,
  context: Context<Values>,
  initLog: Log,
): Promise<Map<string, ServiceDefinition> | undefined> {
  const { log, signal } = context;
  if (signal.aborted) return undefined;
  initLog.debug("giving control to process supervisor.");
  try {
    const definitions = await loadServices(flavour.services, adaptation, context);
    const initContext = { ...context, log: initLog };
    for (const amend of flavour.amendments) amend(initContext, definitions);
    if (!signal.aborted) showSummary(flavour, initContext, definitions);
    return definitions;
  } catch (error) {
    initLog.releaseWarnings();
    if (!signal.aborted) log.info(`ERROR: ${error instanceof LoadError ? error.message : describeError(error)}`);
    return undefined;
  }
}

/** Resolves when the container is to stop. */
async function runServices(
  definitions: Map<string, ServiceDefinition> | undefined,
  adaptation: Adaptation,
  context: Context,
  launchSetting: LaunchSetting,
  hasLauncher: boolean,
): Promise<Outcome> {
  const { log, signal } = context;
  if (signal.aborted || !definitions) return { code: signal.aborted ? 0 : 1, started: [] };

  const supervisor = new Supervisor(definitions, context, launchSetting);
  const stopping = once(supervisor, "shutdown");
  signal.addEventListener("abort", () => supervisor.shutDown(0));
  // A fault of ours still stops the services in order.
  process.on("uncaughtException", (error) => supervisor.shutDown(log.failure(error)));
  publishStatus(supervisor);
  openControlSocket(supervisor);
  openFifo(supervisor);
  if (hasLauncher) openLaunchSocket(supervisor);
  if (!adaptation.staysUp) stopWhenNothingIsLeft(supervisor);
  supervisor.start();
  const [code] = await stopping;
  return { code, started: supervisor.startOrder, schedule: supervisor.stopSchedule };
}

/** What /init starts: from the variables and the init scripts to the container's exit code. */
export async function supervise<Values extends HeadlessSettings>(
  table: SettingsTable,
  flavour: Required<Flavour<Values>>,
  adapt: Adapter,
  variables: Record<string, BuiltInVariable> = {},
): Promise<never> {
  const signal = abortOnStopSignal();
  const { values: given, positionals: args } = parseArgs({
    allowPositionals: true,
    options: {
      "open-files": { type: "string", default: "1024" },
      "given-path": { type: "string" },
      pipes: { type: "string" },
    },
  });
  process.title = "cinit";
  new Log("init").info("container is starting...");
  if (given.pipes === undefined) process.exit(new Log("cont-env").failure(explainClosedTmp()));
  announceListening(given.pipes);
  const store = await loadEnvironment({ table, variables }, signal);
  const { environment } = store;
  await handOverEnvironment();

  const context = makeContext<Values>(table, environment, signal);
  const { settings, log } = context;
  Log.setDebugging(settings.CONTAINER_DEBUG, true);
  const adaptation = adapt(context, { args, givenPath: given["given-path"] });
  const reportStop = (): void => log.info(`${signal.reason} received, shutting down...`);
  if (signal.aborted) reportStop();
  signal.addEventListener("abort", reportStop);

  provideStandIns(environment);
  const early = { ...context, log: new Log("init") };
  try {
    for (const step of flavour.firstSteps) await step(early);
  } catch (error) {
    // Stopped while it waited for /config. No finish script runs, since that is still another desktop's.
    process.exit(signal.aborted ? 0 : early.log.failure(error));
  }
  provideMachineId(early);
  const steps = initSteps(flavour.bootSteps);
  const earlyCode = await runSteps(adaptation.arrangeSteps?.(steps) ?? steps, context);
  if (earlyCode !== undefined) process.exit(earlyCode);
  const late = { ...context, log: new Log("init") };
  // They follow the summary, where a reader looks.
  late.log.postponeWarnings();
  try {
    settleLocale(store, late.log);
    refuseLateProtections(table, environment);
    for (const step of flavour.lastSteps) if (!signal.aborted) await step(late);
  } catch (error) {
    process.exit(late.log.failure(error));
  }
  // Hooks and finish scripts run beside the application.
  for (const name of store.withheld) delete environment[name];

  const inherited = Object.fromEntries(Object.entries(environment).filter(([name]) => !table[name]?.secret));
  const forbidsNewPrivileges = checkTmpIsExposed(late);
  const login = { uid: context.user.uid, variables: loginVariables(late, readRows("/etc/passwd")) };
  const launchSetting = { inherited, login, openFiles: given["open-files"], forbidsNewPrivileges, warn: log.warn };
  const definitions = await planServices(flavour, adaptation, context, late.log);
  late.log.releaseWarnings();
  const { code, started, schedule } = await runServices(
    definitions,
    adaptation,
    context,
    launchSetting,
    flavour.hasLauncher,
  );
  await stopEverything(started, schedule ?? scheduleStop(settings.SERVICES_GRACETIME), log);
  process.exit(await runFinishScripts(code, context, adaptation.finishLimitMs));
}
