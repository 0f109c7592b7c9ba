import type { Context } from "../flavour.ts";
import { canSwitchUser } from "../identity/capabilities.ts";
import { ownIdentity } from "../identity/identity.ts";
import { readRows } from "./databases.ts";

/** The groups that list `app` and that the application is not in yet, as after `usermod -aG` in an init script. */
function findNewGroups({ user }: Context): number[] {
  const listed = readRows("/etc/group").filter(
    (row) => /^\d+$/.test(row[2] ?? "") && row[3]?.split(",").includes("app"),
  );
  const known = canSwitchUser() ? user.groups : [...user.groups, ...ownIdentity().groups];
  return [...new Set(listed.map((row) => Number(row[2])))].filter((id) => !known.includes(id));
}

export function joinListedGroups(context: Context): void {
  const added = canSwitchUser() ? findNewGroups(context) : [];
  if (added.length === 0) return;
  const { user, environment } = context;
  user.groups.push(...added);
  // For /defaults/service/sgid, when a packager's script runs it.
  environment.SUP_GROUP_IDS_INTERNAL_ACCOUNTS = user.groups.join(",");
}

/** After the init scripts: gives the application the groups that they have added, and says who it will be. */
export function settleIdentity(context: Context): void {
  joinListedGroups(context);
  const missing = canSwitchUser() ? [] : findNewGroups(context);
  if (missing.length > 0) {
    context.log.warn({
      what: "/etc/group lists app in further groups, and joining them needs root with the capability SETGID.",
      consequence: `The application is not in ${missing.join(", ")}.`,
      fix: `Start the container with ${missing.map((group) => `--group-add ${group}`).join(" ")}.`,
    });
  }
  const { uid, gid, groups } = canSwitchUser() ? context.user : ownIdentity();
  const all = [...new Set([gid, ...groups])].join(",");
  context.log.info(`the application runs with user id ${uid} and group id ${gid} (groups ${all}).`);
}
