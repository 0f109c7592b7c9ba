import { existsSync, readdirSync, readFileSync, realpathSync, rmdirSync, unlinkSync } from "node:fs";

/** In mountinfo, a space or a line end in a path is an octal escape. Paths are bytes, held here as Latin-1. */
export function parseMountPoints(mountinfo: string): Set<string> {
  const decode = (field: string): string =>
    field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));
  return new Set(mountinfo.split("\n").map((line) => decode(line.split(" ")[4] ?? "")));
}

const bytes = (path: string): Buffer => Buffer.from(path, "latin1");

function ignoringErrors(action: () => void): void {
  try {
    action();
  } catch {
    // Someone else's file, or a read-only one: it stays.
  }
}

function removeContents(folder: string, spared: Set<string>): void {
  for (const entry of readdirSync(bytes(folder), { withFileTypes: true, encoding: "latin1" })) {
    const path = `${folder}/${entry.name}`;
    if (spared.has(path)) continue;
    ignoringErrors(() => {
      if (!entry.isDirectory()) return unlinkSync(bytes(path));
      removeContents(path, spared);
      rmdirSync(bytes(path));
    });
  }
}

export const mountPoints = (): Set<string> => parseMountPoints(readFileSync("/proc/self/mountinfo", "latin1"));

export function isMountPoint(folder: string): boolean {
  return existsSync(folder) && mountPoints().has(realpathSync(folder, "latin1"));
}

/** Removes what it can from a folder. It follows no link, and leaves what is mounted there alone. */
export function emptyFolder(folder: string, keep: string[] = []): void {
  const spared = new Set([...mountPoints(), ...keep.map((name) => `${folder}/${name}`)]);
  ignoringErrors(() => removeContents(Buffer.from(folder).toString("latin1"), spared));
}
