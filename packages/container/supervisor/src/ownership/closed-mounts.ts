// Tells of the mounts that the application cannot use, before its user finds out by losing a document.
import { closeSync, constants, opendirSync, openSync, type Stats, statSync } from "node:fs";
import { errorCode, quote } from "@baseimage-gui/errors";
import { isMounted, isWithin, type Mount, readMounts, realPathOf } from "@baseimage-gui/files";
import { tryTo } from "../boot/folders.ts";
import type { Context } from "../flavour.ts";
import { AppUser } from "../identity/app-user.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { type Identity, ownIdentity } from "../identity/identity.ts";
import type { ServiceDefinition } from "../services/definition.ts";
import { isRunnable } from "../services/load-services.ts";
import { adviseOnAccess } from "./access-advice.ts";

/** What is mounted here is for the engine, for root or for a service. */
const SYSTEM_PLACES =
  /^\/($|(proc|sys|dev|etc|run|usr|lib\w*|s?bin|root|defaults|var\/(lib|cache)|opt\/(base|noVNC))(\/|$))/;
const [READ, WRITE, ENTER] = [4, 2, 1];
const MOST_REPORTS = 20;

export const dataMounts = (): Mount[] => readMounts().filter(({ point }) => !SYSTEM_PLACES.test(point));

function modeAllows({ uid, gid, mode }: Stats, user: Identity, wanted: number): boolean {
  const shift = uid === user.uid ? 6 : gid === user.gid || user.groups.includes(gid) ? 3 : 0;
  return ((mode >> shift) & wanted) === wanted;
}

/** An ACL may allow what the mode does not, so a doubtful place is tried. The others are not touched. */
function findObstacle(path: string, stats: Stats, user: AppUser, mustWrite: boolean): string | undefined {
  const isFolder = stats.isDirectory();
  if (modeAllows(stats, user, (mustWrite ? WRITE : READ) | (isFolder ? ENTER : 0))) return undefined;
  if (isFolder && mustWrite) return user.obstacleIn(path);
  const access = (mustWrite ? constants.O_WRONLY : constants.O_RDONLY) | constants.O_NONBLOCK;
  try {
    user.act(() => (isFolder ? opendirSync(path).closeSync() : closeSync(openSync(path, access))));
    return undefined;
  } catch (error) {
    return errorCode(error);
  }
}

/** Returns whether it has warned. */
function check({ point, isReadOnly }: Pick<Mount, "point" | "isReadOnly">, user: AppUser, { log }: Context): boolean {
  const stats = statSync(point);
  // A single file outside /config is a script or a setting.
  if (!stats.isDirectory() && !(stats.isFile() && isWithin(point, "/config"))) return false;
  const obstacle = findObstacle(point, stats, user, !isReadOnly);
  if (!obstacle) return false;
  const owner = `${stats.uid}:${stats.gid} with mode ${(stats.mode & 0o7777).toString(8)}`;
  log.warn({
    what: `The application's user (${user.uid}:${user.gid}) cannot ${isReadOnly ? "read" : "write to"} the mount ${quote(point)} (${obstacle}), which belongs to ${owner}.`,
    consequence: `Its owner is unchanged, and the application can ${isReadOnly ? "open" : "save"} nothing there.`,
    fix: adviseOnAccess(point, user, isReadOnly ? "read" : "write to"),
  });
  return true;
}

export function reportClosedMounts(context: Context, services: Map<string, ServiceDefinition>): void {
  const app = services.get("app");
  if (!app || !isRunnable(app)) return;
  const user = new AppUser(canSwitchUser() ? app : ownIdentity());
  // /config has a check of its own.
  const places = dataMounts().filter(({ point }) => point !== "/config");
  const runtimeFolder = realPathOf(context.settings.XDG_RUNTIME_DIR);
  const isRuntimeFolderInMount = isMounted(runtimeFolder) && !places.some(({ point }) => point === runtimeFolder);
  let reports = 0;
  for (const place of [...places, ...(isRuntimeFolderInMount ? [{ point: runtimeFolder, isReadOnly: false }] : [])]) {
    if (reports < MOST_REPORTS) tryTo(context, () => check(place, user, context) && reports++);
  }
}
