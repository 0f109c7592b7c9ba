import { execFileSync } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Architecture } from "./architecture.ts";

/** Their names in images/layer/npm-binaries.json. */
export const NPM_PACKAGES = ["node", "pty", "koffi", "koffi-licence"];

export interface SourceFile {
  file: string;
  /** The Debian package that it came from; none for npm's. */
  owner: string | undefined;
}

/** The unpacked packages, seen as if they were installed together. */
export class Sources {
  private readonly owners = readdirSync("/packages").sort();
  private readonly architecture: Architecture;

  constructor(architectureName: string, architecture: Architecture) {
    this.architecture = architecture;
    for (const name of NPM_PACKAGES) {
      mkdirSync(`/npm/${name}`);
      execFileSync("tar", [
        "-xzf",
        `/npm/${architectureName}/${name}.tgz`,
        "-C",
        `/npm/${name}`,
        "--strip-components=1",
      ]);
    }
    execFileSync("strip", ["/npm/node/bin/node"]);
  }

  find(source: string): SourceFile | undefined {
    const path = source.replace(/^LIB/, this.architecture.libraries).replace("NODE_ARCH", this.architecture.nodeName);
    if (path.startsWith("/npm/")) return { file: path, owner: undefined };
    for (const owner of this.owners) {
      const file = `/packages/${owner}/root${path}`;
      const stats = lstatSync(file, { throwIfNoEntry: false });
      if (stats)
        return stats.isSymbolicLink() ? this.find(resolve(dirname(path), readlinkSync(file))) : { file, owner };
    }
    return undefined;
  }

  /** Looks where Debian's loader would: in the needing file's own search path, then with the other libraries. */
  findLibrary(name: string, searchPath = ""): SourceFile | undefined {
    const folders = [...searchPath.split(":").filter((folder) => folder.startsWith("/usr/")), "LIB"];
    return folders.map((folder) => this.find(`${folder}/${name}`)).find(Boolean);
  }

  copyrightOf(owner: string): string {
    const found = this.find(`/usr/share/doc/${owner}`);
    if (!found) throw new Error(`The package ${owner} has no copyright file.`);
    return `${found.file}/copyright`;
  }

  controlOf(owner: string): string {
    return readFileSync(`/packages/${owner}/control`, "utf8");
  }
}
