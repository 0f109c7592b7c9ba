import { ExplainedError } from "@baseimage-gui/errors";
import { listFolder } from "@baseimage-gui/files";
import { commandFor, isExecutable } from "@baseimage-gui/programs";
import type { BuiltInService } from "../flavour.ts";
import { Log } from "../log.ts";
import { checkMayRun } from "./launch-command.ts";

export const START_SCRIPT = "/startapp.sh";
const NO_APPLICATION = 5;
const consequence = "The application has not started, and the container stops.";

export const app: BuiltInService = ({ settings, environment, log }) => ({
  run: START_SCRIPT,
  // Save dialogs open in the working folder.
  workdir: "/config",
  spareWorkdir: "/tmp",
  minRunningTime: 0,
  respawn: settings.KEEP_APP_RUNNING,
  shutdownOnTerminate: !settings.KEEP_APP_RUNNING,
  savesOnStop: true,
  isFollowed: true,
  mayDumpCore: settings.APP_CORE_DUMPS,
  checkHealth: async () => {},
  verify(service) {
    const check = (): unknown =>
      commandFor(START_SCRIPT, { consequence, searchPath: environment.PATH, warn: log.warn });
    try {
      if (isExecutable(START_SCRIPT)) checkMayRun(service, consequence);
      else check();
    } catch (error) {
      new Log("app").info(`/!\\ No application to start: ${START_SCRIPT} is missing or not executable. /!\\`);
      throw error instanceof ExplainedError ? new ExplainedError(error.explanation, NO_APPLICATION) : error;
    }
    check();
  },
});

export const logmonitor: BuiltInService = ({ settings }) => ({
  disabled: listFolder("/etc/logmonitor/notifications.d").length === 0,
  run: "/opt/base/bin/logmonitor",
  params: settings.CONTAINER_DEBUG ? ["--debug"] : [],
  readyLine: /^Monitoring (log|status) file: /,
  logsReadyLine: true,
});
