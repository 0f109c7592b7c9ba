import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ExplainedError } from "@baseimage-gui/errors";
import { isElf, LIBRARY_FOLDER, readLinkage } from "./elf.ts";

/** Reads the finished files: all that the last of `roots` needs must be in one of them. */
export function checkSelfContained(roots: string[]): void {
  const has = (library: string): boolean => roots.some((root) => existsSync(join(root, "lib", library)));
  const faults: string[] = [];
  for (const entry of readdirSync(roots.at(-1) as string, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name);
    if (!entry.isFile() || !isElf(file)) continue;
    const { interpreter, needed, searchPath } = readLinkage(file);
    const outside = needed.filter((library) => !has(library));
    const isProgram = entry.parentPath.endsWith("/libexec");
    if (isProgram && interpreter && !interpreter.startsWith(`${LIBRARY_FOLDER}/`)) outside.push(interpreter);
    if (searchPath && searchPath !== LIBRARY_FOLDER) outside.push(searchPath);
    if (outside.length > 0) faults.push(`${entry.name} needs ${outside.join(", ")}`);
  }
  if (faults.length > 0) {
    throw new ExplainedError({
      what: `The layer reaches outside /opt/base: ${faults.join("; ")}.`,
      consequence: "It was not built, because it would fail on other distributions.",
      fix: "Name the packages that have these libraries in images/layer/packages.",
    });
  }
}
