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
import { errorCode, explain, quote } from "@baseimage-gui/errors";
import { VOLUME_LOCK_FILE as FILE } from "@baseimage-gui/protocol";
import { VOLUME_FREED, VOLUME_IN_USE } from "@baseimage-gui/protocol/control";
import { answerWhileWaiting, tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";
import { awaitLock, tryLock } from "./flock.ts";

const { O_RDWR, O_RDONLY, O_CREAT, O_NOFOLLOW, O_NONBLOCK } = constants;
const HOSTS_KEPT = 16;
const FILE_LIMIT = 2048;
/** Kubernetes stops a Deployment's old pod only when the new one is ready, and then gives it 30 s. */
const HANDOVER_MS = 90_000;
const RETRY_MS = 1000;

export interface Tenure {
  /** The host names under which desktops have used this volume before, the latest first. */
  formerHosts: string[];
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
    if (errorCode(error) !== "EACCES") throw error;
    return open(O_RDONLY);
  }
}

function readHosts(descriptor: number): string[] {
  try {
    const bytes = Buffer.alloc(FILE_LIMIT);
    return bytes.toString("latin1", 0, readSync(descriptor, bytes, 0, FILE_LIMIT, 0)).match(/^[\w.-]{1,64}$/gm) ?? [];
  } catch {
    // A Windows share lets no one read a file that another has locked.
    return [];
  }
}

/** In place, since the lock is on this very file. */
function recordHost(descriptor: number, former: string[]): void {
  if (former[0] === hostname()) return;
  const text = [...new Set([hostname(), ...former])].slice(0, HOSTS_KEPT).join("\n");
  ftruncateSync(descriptor, writeSync(descriptor, `${text}\n`, 0));
}

async function waitForHolder(descriptor: number, { log, signal, environment }: DesktopContext): Promise<void> {
  const [holder] = readHosts(descriptor);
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

const isStillThere = (descriptor: number, { user }: DesktopContext): boolean =>
  user.provide(FILE, () => lstatSync(FILE, { throwIfNoEntry: false }))?.ino === fstatSync(descriptor).ino;

/** Waits for any other desktop. Undefined if this container cannot write to the volume, and so disturbs none. */
export async function lockVolume(context: DesktopContext): Promise<Tenure | undefined> {
  const warnUnlocked = (what: string): void =>
    context.log.warn({
      what,
      consequence: "The start goes on, but a second desktop on this volume would not be noticed.",
      fix: "Run only one at a time.",
    });
  let descriptor: number;
  try {
    descriptor = openLockFile(context);
  } catch (error) {
    // A /config that is closed or full is explained by a later step.
    if (!context.user.obstacleIn("/config")) warnUnlocked(`${FILE} cannot be opened (${errorCode(error)}).`);
    return undefined;
  }
  const attempt = tryLock(descriptor);
  if (attempt === "unsupported") warnUnlocked("The file system of /config has no locks.");
  if (attempt === "held by another") {
    await waitForHolder(descriptor, context);
    if (!isStillThere(descriptor, context)) {
      closeSync(descriptor);
      return lockVolume(context);
    }
  }
  const formerHosts = readHosts(descriptor);
  tryTo(context, () => recordHost(descriptor, formerHosts));
  return { formerHosts };
}
