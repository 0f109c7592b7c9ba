import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, openSync, readSync } from "node:fs";

export const LIBRARY_FOLDER = "/opt/base/lib";

export interface Linkage {
  interpreter: string | undefined;
  needed: string[];
  searchPath: string | undefined;
}

export function isElf(file: string): boolean {
  const magic = Buffer.alloc(4);
  const descriptor = openSync(file, "r");
  readSync(descriptor, magic);
  closeSync(descriptor);
  return magic.toString("latin1") === "\x7fELF";
}

export function readLinkage(file: string): Linkage {
  const report = spawnSync("readelf", ["--wide", "--program-headers", "--dynamic", file], {
    encoding: "utf8",
    env: { ...process.env, LC_ALL: "C" },
  });
  if (report.status !== 0) throw new Error(`readelf failed on ${file}: ${report.error ?? report.stderr}`);
  return {
    interpreter: /program interpreter: (.+)\]/.exec(report.stdout)?.[1],
    needed: [...report.stdout.matchAll(/\(NEEDED\).*\[(.+)\]/g)].map((match) => match[1] as string),
    searchPath: /\((?:RPATH|RUNPATH)\).*\[(.*)\]/.exec(report.stdout)?.[1],
  };
}

/**
 * Points a program or library at the layer. A program's RPATH also serves its libraries, and beats
 * LD_LIBRARY_PATH. The two calls cannot be one, or swapped: Node then crashes.
 */
export function relocate(file: string, loader: string): void {
  const { interpreter, searchPath } = readLinkage(file);
  const isProgram = interpreter !== undefined && !/\.so(\.|$)/.test(file);
  if (isProgram || searchPath !== undefined) {
    execFileSync("patchelf", ["--force-rpath", "--set-rpath", LIBRARY_FOLDER, file]);
  }
  if (isProgram) execFileSync("patchelf", ["--set-interpreter", `${LIBRARY_FOLDER}/${loader}`, file]);
}
