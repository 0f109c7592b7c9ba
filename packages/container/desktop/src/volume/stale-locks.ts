// Programs take a lock with another host name for another computer's, and a new container has a new name. In the same
// container, the process that a lock names may exist again. So the locks that an earlier run has left are removed.
import { closeSync, constants, lstatSync, openSync, readlinkSync, unlinkSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname } from "node:path";
import { errorCode, quote } from "@baseimage-gui/errors";
import { holderOf, isMounted, isWithin, readMounts, readRegularFile, realPathOf } from "@baseimage-gui/files";
import { VOLUME_LOCK_FILE } from "@baseimage-gui/protocol";
import { dataMounts } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";
import { tryLock } from "./flock.ts";
import { documentLocksIn, type ParsedLock, parseLock } from "./lock-formats.ts";
import { LockSearch } from "./lock-search.ts";
import type { Tenure } from "./volume-lock.ts";

const [MANY_FOLDERS, FEW_FOLDERS] = [2000, 100];
const [LOCK_LIMIT, SETTINGS_LIMIT] = [1024, 16 * 1024 * 1024];
const [MOST_MOUNTS, MOST_DOCUMENTS] = [16, 200];

type Lock = ParsedLock & { path: string; writtenAt: number; content: string };

function readLock(path: string): Lock | [] {
  try {
    const stats = lstatSync(path);
    const content = stats.isSymbolicLink() ? readlinkSync(path) : String(readRegularFile(path, LOCK_LIMIT));
    const lock = parseLock(basename(path), content, stats.isSymbolicLink());
    return lock ? { ...lock, path, content, writtenAt: stats.mtimeMs } : [];
  } catch {
    // It is too large for a lock, or closed to the application.
    return [];
  }
}

function recentDocumentLocks(profileLock: string): string[] {
  try {
    const settings = readRegularFile(`${dirname(profileLock)}/user/registrymodifications.xcu`, SETTINGS_LIMIT);
    return documentLocksIn(String(settings)).slice(0, MOST_DOCUMENTS);
  } catch {
    return [];
  }
}

function findLocks(
  { environment: { HOME = "/config", ...environment }, settings }: DesktopContext,
  isNewHost: boolean,
): Lock[] {
  const search = new LockSearch();
  const inHome = search.read(HOME);
  const xdg = ["CONFIG", "DATA", "STATE"].flatMap((kind) => environment[`XDG_${kind}_HOME`] || []);
  search.explore([...xdg, ...inHome.filter((path) => basename(path).startsWith("."))], MANY_FOLDERS);
  search.explore([...inHome, "/config"], isNewHost ? MANY_FOLDERS : FEW_FOLDERS);
  // In a mount, these have not been emptied.
  for (const folder of ["/tmp", settings.XDG_RUNTIME_DIR].filter(isMounted)) search.read(folder);
  if (isNewHost) {
    const others = dataMounts().filter(({ point, isReadOnly }) => !isReadOnly && point !== "/tmp");
    for (const { point } of others.slice(0, MOST_MOUNTS)) search.explore([point], FEW_FOLDERS);
  }
  const documents = isNewHost
    ? search.found.filter((path) => path.endsWith("/.lock")).flatMap(recentDocumentLocks)
    : [];
  return [...new Set([...search.found, ...documents])]
    .filter((path) => basename(path) !== basename(VOLUME_LOCK_FILE))
    .flatMap(readLock);
}

/** Whether a program on this machine, or on another with the same share, still runs with it. */
function isHeld({ path, companions }: Lock, { user }: DesktopContext): boolean {
  const witnesses = companions?.map((name) => `${dirname(path)}/${name}`) ?? [path];
  return witnesses.some((witness) => {
    let descriptor: number;
    try {
      descriptor = user.act(() => openSync(witness, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK));
    } catch {
      return false;
    }
    try {
      return [["--fcntl"], []].some((kind) => tryLock(descriptor, ["--shared", ...kind]) === "held by another");
    } finally {
      closeSync(descriptor);
    }
  });
}

const mountOf = (path: string): string | undefined => holderOf(realPathOf(path), readMounts())?.point;

export function removeStaleLocks(context: DesktopContext, { formerHosts, since }: Tenure): void {
  const { user, log } = context;
  const locks = user.act(() => findLocks(context, formerHosts[0] !== hostname()));
  // /config is this desktop's alone. Other mounts, and documents anywhere, may be open on other computers.
  const own = locks.filter(
    ({ path, isUnmistakable }) => isUnmistakable && mountOf(dirname(path)) === mountOf("/config"),
  );
  const isOurs = (lock: Lock): boolean =>
    own.includes(lock) ||
    [hostname(), ...formerHosts].some((host) => host === lock.host) ||
    // A document's lock names the profile too, which tells of a run that was not recorded.
    own.some(({ host, path }) => host === lock.host && lock.content.endsWith(`,file://${dirname(path)};`));
  // An init script may have started a program.
  const isFromThisStart = ({ host = hostname(), writtenAt }: Lock): boolean =>
    host === hostname() && writtenAt >= since;

  for (const lock of locks.filter((each) => !isFromThisStart(each))) {
    const what = `${quote(lock.path)} is a lock${lock.host === undefined ? "" : ` of the host ${quote(lock.host)}`}`;
    const warn = (reason: string): void =>
      log.warn({
        what: `${what}, ${reason}.`,
        consequence: "It stays, and its program may refuse to open that data.",
        fix: "Close the program there. If it is not running, remove the lock.",
      });
    if (!isOurs(lock)) {
      if (lock.isUnmistakable && isWithin(lock.path, "/config")) warn("on a mount that others may use");
    } else if (isHeld(lock, context)) warn("whose program is still running");
    else {
      try {
        user.act(() => unlinkSync(lock.path));
        log.note(`${what}, from an earlier run. It has been removed.`, lock.host === hostname());
      } catch (error) {
        warn(`and cannot be removed (${errorCode(error)})`);
      }
    }
  }
}
