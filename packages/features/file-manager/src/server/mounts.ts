import { join, relative } from "node:path";
import { holderOf, isWithin, type Mount, volumesAmong } from "@baseimage-gui/files";

/** What AUTO stands for, with the best place for dropped files first. */
export function automaticPaths(mounts: Mount[]): string[] {
  const volumes = volumesAmong(mounts)
    .map(({ point }) => point)
    .filter((point) => !["/output", "/config"].includes(point));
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
