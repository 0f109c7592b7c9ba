import { posix } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { extract } from "tar-stream";

export interface PackagedFile {
  path: string;
  /** The package's name. */
  owner: string;
  isExecutable: boolean;
  link?: string;
  /** Its first bytes, for the kinds of file that are looked into. */
  head?: Buffer;
}

export const ENTRY_FILE = /^\/usr\/(local\/)?share\/applications\/.+\.desktop$/;
/** In the order of the PATH that /startapp.sh has. */
const PROGRAM_FOLDERS = ["/usr/local/sbin", "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin", "/usr/games"];
const [TEXT_BYTES, PICTURE_BYTES, PROGRAM_BYTES] = [256 * 1024, 512, 256 * 1024];
const MOST_LINKS = 20;

const isProgram = (path: string): boolean => PROGRAM_FOLDERS.includes(posix.dirname(path));

function bytesToKeep(path: string): number {
  if (/\.(desktop|service)$/.test(path)) return TEXT_BYTES;
  if (/\.(png|xpm)$/.test(path)) return PICTURE_BYTES;
  return isProgram(path) ? PROGRAM_BYTES : 0;
}

/** What some packages would install. It is only an index: nothing is written to a disk, and nothing is run. */
export class Contents {
  readonly files = new Map<string, PackagedFile>();
  /** By package, the words of an installation script that makes links with update-alternatives. */
  private readonly alternatives = new Map<string, Set<string>>();

  async addArchive(owner: string, tar: Readable): Promise<void> {
    const entries = extract().on("entry", ({ name, type, linkname, mode = 0 }, body, next) => {
      const path = posix.resolve("/", name);
      const file: PackagedFile = { path, owner, isExecutable: (mode & 0o111) !== 0 };
      if (linkname) file.link = posix.resolve(type === "link" ? "/" : posix.dirname(path), linkname);
      if (type !== "directory" && !/\p{Cc}/u.test(path)) this.files.set(path, file);
      const wanted = bytesToKeep(path);
      body.on("data", (chunk) => {
        const { head = Buffer.alloc(0) } = file;
        if (head.length < wanted) file.head = Buffer.concat([head, chunk as Buffer]).subarray(0, wanted);
      });
      body.on("end", next);
    });
    await pipeline(tar, entries);
  }

  addInstallationScript(owner: string, script: string): void {
    if (script.includes("update-alternatives")) this.alternatives.set(owner, new Set(script.match(/[\w.+-]+/g)));
  }

  /** The file at a path, through links to it and to its folders. */
  resolve(path: string, linksLeft = MOST_LINKS): PackagedFile | undefined {
    for (let start = posix.resolve("/", path); start !== "/" && linksLeft > 0; start = posix.dirname(start)) {
      const file = this.files.get(start);
      if (file?.link) return this.resolve(posix.join(file.link, posix.relative(start, path)), linksLeft - 1);
      if (file) return file;
    }
    return undefined;
  }

  text(path: string): string | undefined {
    return this.resolve(path)?.head?.toString("utf8");
  }

  /** The package that brings a program, which is given by its name or its path. */
  ownerOfProgram(program: string): string | undefined {
    const paths = program.startsWith("/") ? [program] : PROGRAM_FOLDERS.map((folder) => `${folder}/${program}`);
    const file = paths.map((path) => this.files.get(path) ?? this.resolve(path)).find((found) => found?.isExecutable);
    return file?.owner ?? [...this.alternatives].find(([, words]) => words.has(posix.basename(program)))?.[0];
  }

  /** A metapackage has none, and a package that has been renamed has only links to its successor's. */
  hasPrograms(owner: string): boolean {
    return this.programsOf(owner).some(({ path }) => this.resolve(path)?.owner === owner);
  }

  programsOf(owner: string): PackagedFile[] {
    return [...this.files.values()].filter((file) => file.owner === owner && file.isExecutable && isProgram(file.path));
  }
}
