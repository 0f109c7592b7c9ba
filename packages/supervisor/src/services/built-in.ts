import { ExplainedError } from "@baseimage-gui/errors";
import { listFolder } from "@baseimage-gui/files";
import { commandFor, isExecutable } from "@baseimage-gui/programs";
import type { BuiltInService } from "../flavour.ts";
import { Log } from "../log.ts";

const START_SCRIPT = "/startapp.sh";
const NO_APPLICATION = 5;

export const app: BuiltInService = ({ settings, environment, log }) => ({
  run: START_SCRIPT,
  minRunningTime: 0,
  respawn: settings.KEEP_APP_RUNNING,
  shutdownOnTerminate: !settings.KEEP_APP_RUNNING,
  savesOnStop: true,
  checkHealth: async () => {},
  verify() {
    const consequence = "The application has not started, and the container stops.";
    try {
      commandFor(START_SCRIPT, { consequence, searchPath: environment.PATH, warn: log.warn });
    } catch (error) {
      if (isExecutable(START_SCRIPT) || !(error instanceof ExplainedError)) throw error;
      new Log("app").info(`/!\\ No application to start: ${START_SCRIPT} is missing or not executable. /!\\`);
      throw new ExplainedError(error.explanation, NO_APPLICATION);
    }
  },
});

export const logrotate: BuiltInService = () => ({
  disabled: listFolder("/etc/cont-logrotate.d").length === 0,
  run: "/opt/base/libexec/rotate-logs",
});

export const logmonitor: BuiltInService = ({ settings }) => ({
  disabled: listFolder("/etc/logmonitor/notifications.d").length === 0,
  run: "/opt/base/bin/logmonitor",
  params: settings.CONTAINER_DEBUG ? ["--debug"] : [],
  readyLine: /^Monitoring (log|status) file: /,
  logsReadyLine: true,
});
