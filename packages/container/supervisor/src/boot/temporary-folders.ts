// /tmp and /run start empty. In what is mounted there, only our own files go, and no mode changes.
import { chmodSync, statSync } from "node:fs";
import { isMounted, realPathOf } from "@baseimage-gui/files";
import type { Context } from "../flavour.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { emptyFolder, removeTree } from "./empty-folder.ts";
import { makeFolder, tryTo } from "./folders.ts";
import { LASTING_NAMES, removeOwnFilesFromTmp } from "./mounted-tmp.ts";

const STICKY = 0o1000;

export function clearTmp(context: Context): void {
  if (isMounted("/tmp")) tryTo(context, removeOwnFilesFromTmp);
  else emptyFolder(realPathOf("/tmp"), LASTING_NAMES);
}

export function clearTemporaryFolders(context: Context): void {
  clearTmp(context);
  if (!isMounted("/run")) emptyFolder("/run", ["secrets"]);
  tryTo(context, () => makeFolder("/run/lock", 0o1777));
}

export function removeLogMonitorState(): void {
  if (!isMounted("/run")) removeTree("/run/logmonitor");
}

export function openTmpToAll(context: Context): void {
  if (!isMounted("/tmp")) tryTo(context, () => chmodSync("/tmp", 0o1777));
}

/**
 * Whether services have to be kept from gaining privileges. A user who can replace the account files in /tmp would
 * otherwise become root with su.
 */
export function checkTmpIsExposed({ user, log }: Context): boolean {
  if (!canSwitchUser() || user.uid === 0 || !isMounted("/tmp")) return false;
  const { uid, mode } = statSync("/tmp");
  if (uid !== user.uid && (mode & STICKY || user.obstacleIn("/tmp"))) return false;
  log.warn({
    what: "The application's user can replace root's files in the folder that is mounted on /tmp.",
    consequence: "The account files are among them, so su, sudo and other setuid programs gain no privileges.",
    fix: "If you need those, mount a folder of root's with mode 1777 there, or use --tmpfs /tmp.",
  });
  return true;
}
