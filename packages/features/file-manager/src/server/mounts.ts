import { join, relative } from "node:path";
import { isWithin } from "./names.ts";

export interface Mount {
  device: string;
  /** The folder of that device which shows at `point`. */
  root: string;
  point: string;
  type: string;
}

const SYSTEM_FOLDERS = ["/dev", "/etc", "/proc", "/sys", "/run/secrets", "/tmp/.X11-unix"];
const SYSTEM_TYPES = /^(cgroup.*|devpts|mqueue|proc|sysfs|tmpfs)$/;

/** Reads /proc/self/mountinfo, in which spaces and the like are written in octal. */
export function parseMounts(text: string): Mount[] {
  const unescaped = (path: string): string =>
    path.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      const fields = line.split(" ");
      const [, , device = "", root = "", point = ""] = fields;
      return { device, root: unescaped(root), point: unescaped(point), type: fields[fields.indexOf("-") + 1] ?? "" };
    });
}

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
  const holder = mounts
    .filter(({ point }) => isWithin(path, point))
    .sort((a, b) => a.point.length - b.point.length)
    .at(-1);
  if (!holder) return [];
  const onDevice = join(holder.root, relative(holder.point, path));
  return mounts
    .filter((mount) => mount !== holder && mount.device === holder.device)
    .flatMap(({ root, point }) => {
      if (isWithin(onDevice, root)) return [join(point, relative(root, onDevice))];
      return isWithin(root, onDevice) ? [point] : [];
    });
}
