import { statSync } from "node:fs";
import { canSwitchUser } from "../identity/capabilities.ts";
import { type Identity, ownIdentity } from "../identity/identity.ts";

/** How the application's user could come to write in `folder`. Becoming root, or joining its group, is never the advice. */
export function adviseOnAccess(folder: string, user: Identity): string {
  const { uid, gid, mode } = statSync(folder);
  const own = canSwitchUser() ? user : ownIdentity();
  const onHost = `${own.uid === 0 ? "another user, named with --user," : `${own.uid}:${own.gid}`} write to that folder on the host or the share (in Kubernetes, with fsGroup).`;
  if (gid !== 0 && (mode & 0o030) === 0o030 && gid !== own.gid && !own.groups.includes(gid)) {
    const groups = [...own.groups.filter((group) => group !== own.gid), gid].join(",");
    return canSwitchUser()
      ? `Set SUP_GROUP_IDS=${groups}.`
      : `Start the container with --group-add ${gid} (in Kubernetes, supplementalGroups).`;
  }
  if (uid === 0 || uid === own.uid || (mode & 0o300) !== 0o300) return `Let ${onHost}`;
  const group = gid || own.gid || uid;
  return canSwitchUser()
    ? `Set USER_ID=${uid} and GROUP_ID=${group}, or let ${onHost}`
    : `Start the container with --user ${uid}:${group}, or let ${onHost}`;
}
