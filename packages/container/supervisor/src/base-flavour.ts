import { rebuildAccounts, showAccountsToEngine } from "./accounts/databases.ts";
import { settleIdentity } from "./accounts/memberships.ts";
import { makeVarFolders } from "./boot/folders.ts";
import { showInfo } from "./boot/info.ts";
import { checkAppNiceness } from "./boot/niceness.ts";
import { installPackages, setPackagesMirror } from "./boot/packages.ts";
import { recreateRuntimeFolder } from "./boot/runtime-folder.ts";
import { clearTemporaryFolders, openTmpToAll, removeLogMonitorState } from "./boot/temporary-folders.ts";
import type { Flavour } from "./flavour.ts";
import { reportClosedMounts } from "./ownership/closed-mounts.ts";
import { takeConfigOwnership, takeNewMountPoints } from "./ownership/config-ownership.ts";
import { takeEmptyStorage } from "./ownership/empty-storage.ts";
import { addUsersArguments } from "./services/arguments.ts";
import { app, logmonitor } from "./services/built-in.ts";
import { logrotate } from "./services/log-rotation.ts";

/** What every image does. The steps' names fix their place among a packager's scripts. */
export const baseFlavour: Required<Flavour> = {
  firstSteps: [takeNewMountPoints, takeEmptyStorage],
  bootSteps: {
    "08-clear-tmp-dir.sh": clearTemporaryFolders,
    "09-var-dirs.sh": makeVarFolders,
    "10-check-app-niceness.sh": checkAppNiceness,
    "10-clean-logmonitor-states.sh": removeLogMonitorState,
    "10-init-users.sh": rebuildAccounts,
    "10-pkgs-mirror.sh": setPackagesMirror,
    "10-set-tmp-dir-perms.sh": openTmpToAll,
    "10-xdg-runtime-dir.sh": recreateRuntimeFolder,
    "15-install-pkgs.sh": installPackages,
    "85-take-config-ownership.sh": takeConfigOwnership,
    "89-info.sh": showInfo,
  },
  lastSteps: [settleIdentity, showAccountsToEngine],
  services: { app, logmonitor, logrotate },
  amendments: [addUsersArguments, reportClosedMounts],
  switchedOn: [
    ({ settings }) => (settings.KEEP_APP_RUNNING ? "restarts of the application" : undefined),
    ({ settings }) => (settings.CONTAINER_DEBUG ? "debug mode" : undefined),
  ],
  waysIn: [],
  hasLauncher: false,
};
