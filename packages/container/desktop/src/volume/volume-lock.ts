// One desktop at a time on a /config. The kernel ends the lock with the supervisor, however that ends.
import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readSync,
  rmSync,
  writeSync,
} from "node:fs";
import { hostname } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { errorCode, errorMessage, explain, quote } from "@baseimage-gui/errors";
import { holderOf, readMounts, realPathOf } from "@baseimage-gui/files";
import { VOLUME_LOCK_FILE as FILE } from "@baseimage-gui/protocol";
import { VOLUME_FREED, VOLUME_IN_USE } from "@baseimage-gui/protocol/control";
import { answerWhileWaiting, tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";
import { awaitLock, tryLock } from "./flock.ts";

const { O_RDWR, O_RDONLY, O_CREAT, O_NOFOLLOW, O_NONBLOCK } = constants;
const LOCAL_TYPES = /^(ext[234]|xfs|btrfs|zfs|f2fs|bcachefs|tmpfs|overlay)$/;
const HOSTS_KEPT = 16;
const FILE_LIMIT = 2048;
/** Kubernetes stops a Deployment's old pod only when the new one is ready, and then gives it 30 s. */
const HANDOVER_MS = 90_000;
const RETRY_MS = 1000;

export interface Tenure {
  /** The host names under which desktops have used this volume before, the latest first. */
  formerHosts: string[];
  /** When the volume became this desktop's, by the clock. */
  since: number;
}

function openLockFile({ user }: DesktopContext): number {
  const open = (access: number): number => openSync(FILE, access | O_NOFOLLOW | O_NONBLOCK, 0o644);
  try {
    return user.provide(FILE, () => {
      if (lstatSync(FILE, { throwIfNoEntry: false })?.isFile() === false) rmSync(FILE);
      return open(O_RDWR | O_CREAT);
    });
  } catch (error) {
    // Under --user, it may be that of a desktop with other ids.
    if (errorCode(error) !== "EACCES" || user.obstacleIn("/config")) throw error;
    return open(O_RDONLY);
  }
}

function readHosts(descriptor: number | undefined): string[] {
  if (descriptor === undefined) return [];
  try {
    const bytes = Buffer.alloc(FILE_LIMIT);
    return bytes.toString("latin1", 0, readSync(descriptor, bytes, 0, FILE_LIMIT, 0)).match(/^[\w.-]{1,64}$/gm) ?? [];
  } catch {
    // A Windows share lets no one read a file that another has locked.
    return [];
  }
}

/** In place, since a lock may be on this very file. */
function recordHost(descriptor: number, former: string[]): void {
  if (former[0] === hostname()) return;
  const text = [...new Set([hostname(), ...former])].slice(0, HOSTS_KEPT).join("\n");
  ftruncateSync(descriptor, writeSync(descriptor, `${text}\n`, 0));
}

async function waitForHolder(
  descriptor: number,
  holder: string | undefined,
  { log, signal, environment }: DesktopContext,
): Promise<void> {
  const explanation = {
    what: `Another desktop${holder ? `, with the host name ${quote(holder)},` : ""} ${VOLUME_IN_USE}`,
    consequence: "This one waits until that has stopped, because two would undo each other's changes.",
    fix: "Stop the other, or give each a volume of its own.",
  };
  log.warn(explanation);
  const handoverEnd = environment.KUBERNETES_SERVICE_HOST ? performance.now() + HANDOVER_MS : 0;
  const wait = async (): Promise<void> => {
    await awaitLock(descriptor, signal);
    // A share may refuse to wait.
    while (tryLock(descriptor) === "held by another") await delay(RETRY_MS, undefined, { signal });
  };
  await answerWhileWaiting(wait(), () => ({ ok: performance.now() < handoverEnd, message: explain(explanation) }));
  log.info(VOLUME_FREED);
}

/** Undefined if the file cannot be had. */
function tryToOpen(context: DesktopContext): number | undefined {
  try {
    return openLockFile(context);
  } catch (error) {
    context.log.debug(errorMessage(error));
    return undefined;
  }
}

/** Returns whether this file system has locks. */
async function hold(descriptor: number, record: number | undefined, context: DesktopContext): Promise<boolean> {
  const attempt = tryLock(descriptor);
  if (attempt === "held by another") await waitForHolder(descriptor, readHosts(record)[0], context);
  return attempt !== "unsupported";
}

/**
 * Waits for any other desktop. Undefined if this container cannot write to the volume, and so disturbs none.
 * The lock is on the folder, which no script that deletes lock files can undo. A share passes only a file's lock on to
 * other machines, so there the file is locked too.
 */
export async function lockVolume(context: DesktopContext): Promise<Tenure | undefined> {
  const { user, log } = context;
  let record = tryToOpen(context);
  // A /config that is closed is explained by a later step.
  if (record === undefined && ["EROFS", "EACCES"].includes(user.obstacleIn("/config") ?? "")) return undefined;
  let isLocked = await hold(
    user.provide("/config", () => openSync("/config", O_RDONLY)),
    record,
    context,
  );
  if (record !== undefined && fstatSync(record).nlink === 0) {
    closeSync(record);
    record = tryToOpen(context);
  }
  if (!LOCAL_TYPES.test(holderOf(realPathOf("/config"), readMounts())?.type ?? ""))
    isLocked = record !== undefined && (await hold(record, record, context));
  if (!isLocked) {
    log.warn({
      what: "The file system of /config has no locks.",
      consequence: "The start goes on, but a second desktop on this volume may not be noticed.",
      fix: "Run only one at a time.",
    });
  }
  const formerHosts = readHosts(record);
  if (record !== undefined) tryTo(context, () => recordHost(record, formerHosts));
  return { formerHosts, since: Date.now() };
}
