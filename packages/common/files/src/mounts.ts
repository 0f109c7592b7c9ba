import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export interface Mount {
  device: string;
  /** The folder of that device which shows at `point`. */
  root: string;
  point: string;
  type: string;
  isReadOnly: boolean;
}

/** By whole components: /a/bc is not within /a/b. */
export function isWithin(path: string, folder: string): boolean {
  return folder === "/" || path === folder || path.startsWith(`${folder}/`);
}

/** Reads /proc/self/mountinfo, in which spaces and the like are written in octal. */
export function parseMounts(text: string): Mount[] {
  const unescaped = (path: string): string =>
    path.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      const fields = line.split(" ");
      const [, , device = "", root = "", point = "", options = ""] = fields;
      const type = fields[fields.indexOf("-") + 1] ?? "";
      return { device, root: unescaped(root), point: unescaped(point), type, isReadOnly: options.startsWith("ro") };
    });
}

let ownMounts: Mount[] | undefined;

/** This process's mounts, without those that a later one covers. They are read once, and then after `forgetMounts`. */
export function readMounts(): Mount[] {
  ownMounts ??= [
    ...new Map(parseMounts(readFileSync("/proc/self/mountinfo", "utf8")).map((each) => [each.point, each])).values(),
  ];
  return ownMounts;
}

export function forgetMounts(): void {
  ownMounts = undefined;
}

/** The mount that a path without links lies on. */
export function holderOf(path: string, mounts: Mount[]): Mount | undefined {
  return mounts
    .filter(({ point }) => isWithin(path, point))
    .sort((a, b) => a.point.length - b.point.length)
    .at(-1);
}

/** An absolute path with its links followed, as far as it exists. */
export function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : join(realPathOf(dirname(path)), basename(path));
}

/** Whether a path leads into a volume or a host's folder, or anything else that is not the container's own root. */
export function isMounted(path: string): boolean {
  return (holderOf(realPathOf(path), readMounts())?.point ?? "/") !== "/";
}

export const isMountPoint = (path: string): boolean => readMounts().some(({ point }) => point === path);
