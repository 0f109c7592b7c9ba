import { join, relative } from "node:path";
import { holderOf, isWithin, type Mount } from "@baseimage-gui/files";

const SYSTEM_FOLDERS = ["/dev", "/etc", "/proc", "/sys", "/run/secrets", "/tmp/.X11-unix"];
const SYSTEM_TYPES = /^(cgroup.*|devpts|mqueue|proc|sysfs|tmpfs)$/;

/** What AUTO stands for, with the best place for dropped files first. */
export function automaticPaths(mounts: Mount[]): string[] {
  const volumes = mounts
    .filter(({ point, type }) => !SYSTEM_TYPES.test(type) && !SYSTEM_FOLDERS.some((system) => isWithin(point, system)))
    .map(({ point }) => point)
    .filter((point) => !["/", "/tmp", "/run", "/output", "/config"].includes(point));
  return [...new Set(["/storage", ...volumes, "/output", "/config"])];
}

/** Where else `path`, or a part of it, shows: the host's folder for /config is often within that for /storage. */
export function aliasesOf(path: string, mounts: Mount[]): string[] {
  const holder = holderOf(path, mounts);
  if (!holder) return [];
  const onDevice = join(holder.root, relative(holder.point, path));
  return mounts
    .filter((mount) => mount !== holder && mount.device === holder.device)
    .flatMap(({ root, point }) => {
      if (isWithin(onDevice, root)) return [join(point, relative(root, onDevice))];
      return isWithin(root, onDevice) ? [point] : [];
    });
}
