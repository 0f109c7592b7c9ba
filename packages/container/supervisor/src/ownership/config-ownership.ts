import { chmodSync, lchownSync, lstatSync, statSync } from "node:fs";
import { ExplainedError, type Explanation } from "@baseimage-gui/errors";
import { holderOf, isWithin, readMounts, realPathOf } from "@baseimage-gui/files";
import { joinListedGroups } from "../accounts/memberships.ts";
import { tryTo } from "../boot/folders.ts";
import type { Context } from "../flavour.ts";
import { canSwitchUser, hasCapability } from "../identity/capabilities.ts";
import { adviseOnAccess } from "./access-advice.ts";
import { isUnused, mountsBelow, type OwnershipResult, ownerOf, takeOwnership } from "./take-ownership.ts";

/** The image leaves these open to all, so that a new volume works for any `--user`. */
const OPEN_IN_IMAGE = ["/config", "/config/log", "/config/var"];
/** More than a disk keeps in a file's own record. */
const PROBE_BYTES = 8192;
const MANY_FILES = 1000;
const [FIRST_REPORT_MS, REPORT_MS] = [1000, 10_000];

const REMEDIES: Record<string, string> = {
  EROFS: "Mount a writable volume at /config.",
  ENOSPC: "Free some space on that disk.",
  EDQUOT: "Free some space within that quota.",
};

const takesOwnership = ({ settings }: Context): boolean =>
  settings.TAKE_CONFIG_OWNERSHIP && canSwitchUser() && hasCapability("CHOWN");

/** Whether the step that takes ownership will give this file to the application's user. */
export function willBeHandedOver(path: string, context: Context): boolean {
  const [real, config] = [realPathOf(path), realPathOf("/config")];
  const point = holderOf(real, readMounts())?.point ?? "/";
  const isInUsersMount = ownerOf(point) === context.user.uid && ownerOf(real) === 0;
  return takesOwnership(context) && isWithin(real, config) && (isWithin(config, point) || isInUsersMount);
}

function closeIfNew(path: string): void {
  const stats = lstatSync(path);
  const isAsInImage = stats.isDirectory() && stats.uid === 0 && (stats.mode & 0o7777) === 0o1777;
  if (isAsInImage && OPEN_IN_IMAGE.includes(path)) chmodSync(path, 0o755);
}

/** Now, because once a step has written there, such a mount can no longer be told from a folder of root's. */
export function takeNewMountPoints(context: Context): void {
  if (!takesOwnership(context)) return;
  for (const { point } of mountsBelow(realPathOf("/config")).filter((mount) => isUnused(mount.point))) {
    tryTo(context, () => {
      closeIfNew(point);
      lchownSync(point, context.user.uid, context.user.gid);
    });
  }
}

/** Says nothing unless it takes long. */
async function handOver({ user, log, signal }: Context): Promise<OwnershipResult> {
  const ids = `${user.uid}:${user.gid}`;
  let [changes, hasReported] = [0, false];
  const report = (): void => {
    log.showProgress();
    const advice = "On a large volume that takes a while; TAKE_CONFIG_OWNERSHIP=0 skips it.";
    log.info(hasReported ? `${changes} files changed so far...` : `giving the files in /config to ${ids}... ${advice}`);
    hasReported = true;
    clearTimeout(timer);
    timer = setTimeout(report, REPORT_MS);
  };
  let timer = setTimeout(report, FIRST_REPORT_MS);
  const onChange = (count: number): void => {
    changes = count;
    if (count === MANY_FILES && !hasReported) report();
  };
  const request = {
    target: "/config",
    uid: user.uid,
    gid: user.gid,
    recursive: true,
    sparesSetuid: true,
    signal,
    onChange,
  };
  const result = await takeOwnership(request).finally(() => clearTimeout(timer));
  if (hasReported && !signal.aborted) log.info(`${changes} files were given to ${ids}.`);
  return result;
}

function explainUnwritable({ user }: Context, obstacle: string): Explanation {
  const { uid, gid, mode } = statSync("/config");
  const ids = `${user.uid}:${user.gid}`;
  const groups = user.groups.join(", ");
  return {
    what: `The application's user (${ids}, groups ${groups}) cannot write to /config (${obstacle}), which belongs to ${uid}:${gid} with mode ${(mode & 0o7777).toString(8)}.`,
    consequence: "The container has not started, because nothing could be saved.",
    fix: REMEDIES[obstacle] ?? adviseOnAccess("/config", user),
  };
}

/** Returns whether the user can write there. A full disk stops nothing: the application may be the way to make room. */
function checkWritable(context: Context): boolean {
  const obstacle = context.user.obstacleIn("/config", PROBE_BYTES);
  if (!obstacle) return true;
  const explanation = explainUnwritable(context, obstacle);
  const isFull = obstacle === "ENOSPC" || obstacle === "EDQUOT";
  if (!isFull && context.settings.TAKE_CONFIG_OWNERSHIP) throw new ExplainedError(explanation);
  const what = isFull ? `/config is full (${obstacle}).` : explanation.what;
  context.log.warn({ ...explanation, what, consequence: "The application can save nothing there." });
  return false;
}

export async function takeConfigOwnership(context: Context): Promise<void> {
  const { settings, user, log, signal } = context;
  let result: OwnershipResult | undefined;
  if (takesOwnership(context)) {
    for (const path of OPEN_IN_IMAGE) tryTo(context, () => willBeHandedOver(path, context) && closeIfNew(path));
    result = await handOver(context);
    signal.throwIfAborted();
    result.warnings.forEach(log.warn);
  } else {
    const reason = settings.TAKE_CONFIG_OWNERSHIP ? ": that needs root with the capability CHOWN." : "";
    log.info(`not taking ownership of /config${reason}`);
  }

  joinListedGroups(context);
  if (!checkWritable(context) || !result?.failures) return;
  log.warn({
    what: `Some files in /config could not be given to ${user.uid}:${user.gid} (${result.failures} in all; the first was ${result.firstFailure}), as is usual on a network share.`,
    consequence: "The application's user can write there, so the start goes on.",
    fix: "Set TAKE_CONFIG_OWNERSHIP=0 to skip this step.",
  });
}
