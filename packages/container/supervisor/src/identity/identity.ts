import { canSwitchUser } from "./capabilities.ts";

export interface Identity {
  uid: number;
  gid: number;
  groups: number[];
}

type Credentials = "getuid" | "getgid" | "getgroups" | "seteuid" | "setegid" | "setgroups";
const posix = process as Required<Pick<NodeJS.Process, Credentials>>;

export function ownIdentity(): Identity {
  return { uid: posix.getuid(), gid: posix.getgid(), groups: posix.getgroups() };
}

/** Does something synchronous with no more rights than `identity` has. Calls must not nest. */
export function actAs<Result>({ uid, gid, groups }: Identity, action: () => Result): Result {
  if (!canSwitchUser()) return action();
  const own = ownIdentity();
  try {
    posix.setgroups(groups);
    posix.setegid(gid);
    posix.seteuid(uid);
    return action();
  } finally {
    posix.seteuid(own.uid);
    posix.setegid(own.gid);
    posix.setgroups(own.groups);
  }
}
