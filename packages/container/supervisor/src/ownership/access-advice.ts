import { statSync } from "node:fs";
import { canSwitchUser } from "../identity/capabilities.ts";
import { type Identity, ownIdentity } from "../identity/identity.ts";

/** How the application's user could come to use `path`. Becoming root, or joining its group, is never the advice. */
export function adviseOnAccess(path: string, user: Identity, use: "read" | "write to" = "write to"): string {
  const stats = statSync(path);
  const { uid, gid, mode } = stats;
  const bits = (use === "read" ? 4 : 2) | (stats.isDirectory() ? 1 : 0);
  const own = canSwitchUser() ? user : ownIdentity();
  const onHost = `${own.uid === 0 ? "another user, named with --user," : `${own.uid}:${own.gid}`} ${use} that ${stats.isDirectory() ? "folder" : "file"} on the host or the share (in Kubernetes, with fsGroup).`;
  if (gid !== 0 && ((mode >> 3) & bits) === bits && gid !== own.gid && !own.groups.includes(gid)) {
    const groups = [...own.groups.filter((group) => group !== own.gid), gid].join(",");
    return canSwitchUser()
      ? `Set SUP_GROUP_IDS=${groups}.`
      : `Start the container with --group-add ${gid} (in Kubernetes, supplementalGroups).`;
  }
  if (uid === 0 || uid === own.uid || ((mode >> 6) & bits) !== bits) return `Let ${onHost}`;
  const group = gid || own.gid || uid;
  return canSwitchUser()
    ? `Set USER_ID=${uid} and GROUP_ID=${group}, or let ${onHost}`
    : `Start the container with --user ${uid}:${group}, or let ${onHost}`;
}
