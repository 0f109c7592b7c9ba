import { chownSync, mkdirSync } from "node:fs";
import { errorMessage } from "@baseimage-gui/errors";
import { setMode } from "@baseimage-gui/files";
import type { Context } from "../flavour.ts";
import type { AppUser } from "../identity/app-user.ts";
import { canSwitchUser, hasCapability } from "../identity/capabilities.ts";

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
