import { chmodSync, chownSync, lstatSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { ExplainedError, errorCode, errorMessage, NOT_STARTED } from "@baseimage-gui/errors";
import { setMode } from "@baseimage-gui/files";
import { ACCOUNT_FILES_IN_TMP } from "../accounts/names.ts";
import type { Context } from "../flavour.ts";
import type { AppUser } from "../identity/app-user.ts";
import { canSwitchUser, hasCapability } from "../identity/capabilities.ts";
import { findPlantedLink } from "../identity/planted-links.ts";
import { emptyFolder, isMountPoint } from "./empty-folder.ts";

/** For what is merely nice to have, or whose failure a later step explains better. */
export function tryTo({ log }: Pick<Context, "log">, action: () => void): void {
  try {
    action();
  } catch (error) {
    log.debug(errorMessage(error));
  }
}

/** Makes a folder with exactly this mode. One that exists is left as it is. */
export function makeFolder(path: string, mode: number): void {
  if (mkdirSync(path, { recursive: true }) !== undefined) setMode(path, mode);
}

/** Makes a folder that belongs to the application's user, in a place that may be root's. */
export function makeUserFolder(path: string, mode: number, user: AppUser): void {
  if (canSwitchUser() && hasCapability("CHOWN")) {
    mkdirSync(path, { recursive: true });
    setMode(path, mode);
    chownSync(path, user.uid, user.gid);
  } else {
    user.act(() => makeFolder(path, mode));
  }
}

export function clearTmp(): void {
  emptyFolder("/tmp", [".cont-env-internal", ".zone", ".machine", ...ACCOUNT_FILES_IN_TMP]);
}

export function clearTemporaryFolders(context: Context): void {
  clearTmp();
  emptyFolder("/run", ["secrets"]);
  tryTo(context, () => makeFolder("/run/lock", 0o1777));
}

export function makeVarFolders(context: Context): void {
  // Without CHOWN, the application's user has to make its own folders there.
  makeFolder("/tmp/run", canSwitchUser() && !hasCapability("CHOWN") ? 0o1777 : 0o755);
  for (const [path, mode] of [
    ["/config/var/tmp", 0o1777],
    ["/config/log", 0o755],
  ] as const) {
    tryTo(context, () => context.user.provide(path, () => makeFolder(path, mode)));
  }
}

export function removeLogMonitorState(context: Context): void {
  tryTo(context, () => rmSync("/var/run/logmonitor", { recursive: true, force: true }));
}

export function openTmpToAll(context: Context): void {
  tryTo(context, () => chmodSync("/tmp", 0o1777));
}

export function recreateRuntimeFolder({ settings, user }: Context): void {
  const path = resolve(settings.XDG_RUNTIME_DIR);
  const refuse = (reason: string): ExplainedError =>
    new ExplainedError({
      what: `XDG_RUNTIME_DIR, ${path}, ${reason}.`,
      consequence: NOT_STARTED,
      fix: "Set it to a folder of its own under /tmp, or leave it out.",
    });
  const holdsOtherFiles = /^\/(|config|tmp|run|etc|usr|var|opt|home|root|s?bin|lib|dev)$/.test(path);
  if (holdsOtherFiles) throw refuse("would be emptied at every start, and holds other files");
  const link = canSwitchUser() && findPlantedLink(dirname(path));
  if (link) throw refuse(`lies behind ${link}, a link out of /config that root did not make`);
  try {
    if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false) rmSync(path);
    // It is the host's, such as a desktop session's with its sockets. An empty one is a tmpfs made for this use.
    if (isMountPoint(path) && user.provide(path, () => readdirSync(path)).length > 0) return;
    emptyFolder(path);
    mkdirSync(dirname(path), { recursive: true });
    // Without CHOWN, the user has to make the folder, in a parent that lets them.
    if (canSwitchUser() && !hasCapability("CHOWN")) chmodSync(dirname(path), 0o1777);
    makeUserFolder(path, 0o700, user);
  } catch (error) {
    throw refuse(`cannot be made (${errorCode(error)})`);
  }
}
