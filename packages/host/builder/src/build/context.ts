import { createHash } from "node:crypto";
import { createReadStream, existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join, posix } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import dockerignore from "@balena/dockerignore";
import { ExplainedError } from "@baseimage-gui/errors";
import { pack } from "tar-stream";
import { readText } from "../text-file.ts";

/** Every file has this time, as in images/layer/Dockerfile, so that the same files make the same layer. */
const FIXED_TIME = new Date("2000-01-01T00:00:00Z");
const FOLDER_LIMIT_BYTES = 2e9;

/** A file as the engine gets it: owned by root, and with no trace of when or under which umask it was made. */
export interface Entry {
  name: string;
  source: string;
  type: "file" | "directory" | "symlink";
  mode: number;
  size: number;
  linkname?: string;
}

interface Filter {
  keeps(name: string): boolean;
  /** Something in it may be kept although it is not. */
  hasExceptions(folder: string): boolean;
}

function walk(root: string, name: string, filter: Filter): Entry[] {
  const isKept = name === "." || filter.keeps(name);
  // An ignored folder may be huge, or closed to this user, as a container's volume often is.
  if (!isKept && !filter.hasExceptions(name)) return [];
  const source = join(root, name);
  const stats = lstatSync(source);
  const entry = { name, source, mode: 0o755, size: 0 };
  if (stats.isDirectory()) {
    const inside = readdirSync(source)
      .sort()
      .flatMap((child) => walk(root, posix.join(name, child), filter));
    return name !== "." && (inside.length > 0 || isKept) ? [{ ...entry, type: "directory" }, ...inside] : inside;
  }
  if (!isKept) return [];
  if (stats.isSymbolicLink()) return [{ ...entry, type: "symlink", linkname: readlinkSync(source) }];
  return stats.isFile() ? [{ ...entry, type: "file", size: stats.size, mode: stats.mode & 0o100 ? 0o755 : 0o644 }] : [];
}

export function listPaths(root: string, paths: string[], keeps = (_name: string): boolean => true): Entry[] {
  return paths.flatMap((path) => walk(root, path, { keeps, hasExceptions: () => false }));
}

/** All of a folder, less what its .dockerignore names. */
export function listFolder(folder: string, dockerfile: string): Entry[] {
  const file = join(folder, ".dockerignore");
  const text = existsSync(file) ? readText(file) : "";
  const rules = dockerignore({ ignorecase: false }).add(text);
  const exceptions = [...text.matchAll(/^\s*!(.+)/gm)].map(([, pattern = ""]) =>
    posix.join("/", pattern.trim()).slice(1),
  );
  const entries = walk(folder, ".", {
    keeps: (name) => name === dockerfile || !rules.ignores(name),
    hasExceptions: (name) =>
      exceptions.some((pattern) => pattern.startsWith(`${name}/`) || /[*?[\\].*\/|\*\*/.test(pattern)),
  });
  if (entries.reduce((sum, { size }) => sum + size, 0) <= FOLDER_LIMIT_BYTES) return entries;
  throw new ExplainedError({
    what: `${folder} holds more than 2 GB.`,
    consequence: "It was not sent to the engine.",
    fix: 'Name what the build does not need in .dockerignore, or use "docker build".',
  });
}

export function hashContext(entries: Entry[], settings: unknown): string {
  const hash = createHash("sha256").update(JSON.stringify(settings));
  for (const { source, ...header } of entries) {
    hash.update(JSON.stringify(header));
    if (header.type === "file") hash.update(readFileSync(source));
  }
  return hash.digest("hex").slice(0, 20);
}

/** `texts` are further files by their names, which take the place of any entry of that name. */
export function packContext(entries: Entry[], texts: Record<string, string> = {}): Readable {
  const archive = pack();
  const fill = async (): Promise<void> => {
    for (const [name, text] of Object.entries(texts)) archive.entry({ name, mode: 0o644, mtime: FIXED_TIME }, text);
    for (const { source, ...header } of entries.filter(({ name }) => !Object.hasOwn(texts, name))) {
      if (header.type !== "file") archive.entry({ ...header, mtime: FIXED_TIME }, "");
      else await pipeline(createReadStream(source), archive.entry({ ...header, mtime: FIXED_TIME }));
    }
    archive.finalize();
  };
  fill().catch((error) => archive.destroy(error));
  return Readable.from(archive, { objectMode: false });
}
