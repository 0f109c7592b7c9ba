import { chmodSync, lstatSync, statSync } from "node:fs";
import { ExplainedError, type Explanation } from "@baseimage-gui/errors";
import { joinListedGroups } from "../accounts/memberships.ts";
import { tryTo } from "../boot/folders.ts";
import type { Context } from "../flavour.ts";
import { canSwitchUser, hasCapability } from "../identity/capabilities.ts";
import { adviseOnAccess } from "./access-advice.ts";
import { takeOwnership } from "./take-ownership.ts";

/** The image leaves these open to all, so that a new volume works for any `--user`. */
function closeNewVolume(context: Context): void {
  for (const path of ["/config", "/config/log", "/config/var"]) {
    tryTo(context, () => {
      const stats = lstatSync(path);
      if (stats.isDirectory() && stats.uid === 0 && (stats.mode & 0o7777) === 0o1777) chmodSync(path, 0o755);
    });
  }
}

function explainUnwritable({ user }: Context, obstacle: string): Explanation {
  const { uid, gid, mode } = statSync("/config");
  const ids = `${user.uid}:${user.gid}`;
  const fixes: Record<string, string> = {
    EROFS: "Mount a writable volume at /config.",
    ENOSPC: "Free some space on that disk.",
    EDQUOT: "Free some space within that quota.",
  };
  const groups = user.groups.join(", ");
  return {
    what: `The application's user (${ids}, groups ${groups}) cannot write to /config (${obstacle}), which belongs to ${uid}:${gid} with mode ${(mode & 0o7777).toString(8)}.`,
    consequence: "The container has not started, because nothing could be saved.",
    fix: fixes[obstacle] ?? adviseOnAccess("/config", user),
  };
}

export async function takeConfigOwnership(context: Context): Promise<void> {
  const { settings, user, log, signal } = context;
  let refusal: string | undefined;
  if (!settings.TAKE_CONFIG_OWNERSHIP) {
    log.info("not taking ownership of /config");
  } else if (canSwitchUser() && hasCapability("CHOWN")) {
    closeNewVolume(context);
    const { failures, firstFailure } = await takeOwnership({
      target: "/config",
      uid: user.uid,
      gid: user.gid,
      recursive: true,
      signal,
    });
    if (failures > 0) refusal = `${failures} in all; the first was ${firstFailure}`;
  } else {
    log.info("not taking ownership of /config: that needs root with the capability CHOWN.");
  }

  joinListedGroups(context);
  const obstacle = user.obstacleIn("/config");
  if (obstacle && settings.TAKE_CONFIG_OWNERSHIP) throw new ExplainedError(explainUnwritable(context, obstacle));
  if (obstacle)
    log.warn({ ...explainUnwritable(context, obstacle), consequence: "The application can save nothing there." });
  if (!refusal) return;
  log.warn({
    what: `Some files in /config could not be given to ${user.uid}:${user.gid} (${refusal}), as is usual on a network share.`,
    consequence: "The application's user can write there, so the start goes on.",
    fix: "Set TAKE_CONFIG_OWNERSHIP=0 to skip this step.",
  });
}
