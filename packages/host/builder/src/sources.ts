import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { ExplainedError } from "@baseimage-gui/errors";

interface Manifest {
  name: string;
  version: string;
}

function findPackage(folder: string): Manifest & { folder: string } {
  const file = join(folder, "package.json");
  const manifest: Manifest | undefined = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
  if (manifest?.name === "baseimage-gui") return { ...manifest, folder };
  if (folder === dirname(folder)) throw new Error("The package.json of baseimage-gui is missing.");
  return findPackage(dirname(folder));
}

const ownPackage = findPackage(import.meta.dirname);
export const version = ownPackage.version;

/** npm's packages cannot hold symbolic links, so an installed command carries its sources as an archive. */
function unpack(archive: string): string {
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "baseimage-gui");
  const folder = join(cache, createHash("sha256").update(readFileSync(archive)).digest("hex").slice(0, 16));
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    execFileSync("tar", ["-xf", archive, "-C", draft]);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/** The folder that holds images/, rootfs/ and dist/. */
export function findSources(): string {
  const { folder } = ownPackage;
  if (!existsSync(join(folder, "images"))) return unpack(join(folder, "dist/sources.tar"));
  if (existsSync(join(folder, "dist/tools"))) return folder;
  throw new ExplainedError({
    what: `${folder} has no bundles in dist/.`,
    consequence: "No image can be built from it.",
    fix: 'Run "npm run build" there.',
  });
}
