import { existsSync } from "node:fs";
import { constants } from "node:os";
import { type Context, defaultService, ownIdentity, type ServiceDefinition } from "@baseimage-gui/supervisor";

/** The application's folders are no place for root. Empty stands for the usual ones in HOME. */
const NO_FOLDERS = {
  XDG_CONFIG_HOME: "",
  XDG_DATA_HOME: "",
  XDG_CACHE_HOME: "",
  XDG_STATE_HOME: "",
  XDG_RUNTIME_DIR: "",
};

/** Both conventions run a service as root, start it again whenever it ends, and let it finish on a stop. */
export function foreignService(name: string, folder: string, context: Context): ServiceDefinition {
  const { uid, gid } = ownIdentity();
  return {
    ...defaultService(name, folder, context),
    ...{ uid, gid, run: `${folder}/run`, minRunningTime: 0, respawn: true, longestGapMs: 1000, savesOnStop: true },
    environmentExtra: uid === 0 && context.user.uid !== 0 ? NO_FOLDERS : {},
    // A service that cannot be launched is tried again, and takes nothing else down.
    ignoreFailure: true,
    startsStopped: existsSync(`${folder}/down`),
  };
}

/** `finish` gets the exit code and the signal's number, with `codeIfKilled` for the first after a signal. */
export function finishArguments(codeIfKilled: number): (status: number, signal?: NodeJS.Signals) => string[] {
  return (status, signal) => (signal ? [codeIfKilled, constants.signals[signal]] : [status, 0]).map(String);
}
