import { isWithin, type Mount } from "./mounts.ts";

const SYSTEM_FOLDERS = ["/dev", "/etc", "/proc", "/sys", "/run/secrets", "/tmp/.X11-unix"];
const SYSTEM_TYPES = /^(cgroup.*|devpts|mqueue|proc|sysfs|tmpfs)$/;

/** The mounts that may hold a user's files. */
export function volumesAmong(mounts: Mount[]): Mount[] {
  return mounts
    .filter(({ point, type }) => !SYSTEM_TYPES.test(type) && !SYSTEM_FOLDERS.some((system) => isWithin(point, system)))
    .filter(({ point }) => !["/", "/tmp", "/run"].includes(point));
}
