import { posix } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { extract } from "tar-stream";
import { type Reader, readerFor } from "../programs/index.ts";
import type { Program } from "../programs/program.ts";

export interface PackagedFile {
  path: string;
  /** The package's name. */
  owner: string;
  isExecutable: boolean;
  link?: string;
  /** Its first bytes, for the kinds of file that are looked into. */
  head?: Buffer;
  size: number;
  program?: Program;
}

export type ProgramFile<Format = Program["format"]> = PackagedFile & { program: Program & { format: Format } };

export const ENTRY_FILE = /^\/usr\/(local\/)?share\/applications\/.+\.desktop$/;
/** Where Electron, Mozilla, JetBrains and many others write a version. */
export const VERSION_FILE =
  /\/(resources\/app\/package\.json|application\.ini|product-info\.json|VERSION(\.txt)?|version\.txt)$/;
/** In the order of the PATH that /startapp.sh has. */
const PROGRAM_FOLDERS = ["/usr/local/sbin", "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin", "/usr/games"];
const [TEXT_BYTES, PICTURE_BYTES, PROGRAM_BYTES] = [256 * 1024, 512, 256 * 1024];
const MAGIC_BYTES = 5;
const MOST_LINKS = 20;

const isProgram = (path: string): boolean => PROGRAM_FOLDERS.includes(posix.dirname(path));

function bytesToKeep(path: string): number {
  if (/\.(desktop|service|metainfo\.xml|appdata\.xml)$/.test(path) || VERSION_FILE.test(path)) return TEXT_BYTES;
  if (/\.(png|xpm)$/.test(path)) return PICTURE_BYTES;
  return isProgram(path) ? PROGRAM_BYTES : 0;
}

async function readBody(file: PackagedFile, body: AsyncIterable<Buffer>): Promise<void> {
  const headBytes = bytesToKeep(file.path);
  const chunks: Buffer[] = [];
  let [length, reader]: [number, Reader | undefined] = [0, undefined];
  for await (const chunk of body) {
    const isStart = length < MAGIC_BYTES;
    if (isStart || length < Math.max(headBytes, reader?.bytes ?? 0)) chunks.push(chunk);
    if (isStart) reader = readerFor(file.path, Buffer.concat(chunks));
    length += chunk.length;
  }
  if (headBytes > 0 && length > 0) file.head = Buffer.concat(chunks, Math.min(length, headBytes));
  file.program = reader?.read(Buffer.concat(chunks));
}

/** What some packages would install. It is only an index: nothing is written to a disk, and nothing is run. */
export class Contents {
  readonly files = new Map<string, PackagedFile>();
  /** By package, the words of an installation script that makes links with update-alternatives. */
  private readonly alternatives = new Map<string, Set<string>>();

  /** The archive's paths count from `root`. */
  async addArchive(owner: string, tar: Readable, root = "/"): Promise<void> {
    const entries = extract().on("entry", ({ name, type, linkname, mode = 0, size = 0 }, body, next) => {
      const path = posix.resolve(root, name.replace(/^\/+/, ""));
      const file: PackagedFile = { path, owner, size, isExecutable: (mode & 0o111) !== 0 };
      if (linkname) file.link = posix.resolve(type === "link" ? root : posix.dirname(path), linkname);
      if (type !== "directory" && !/\p{Cc}/u.test(path)) this.files.set(path, file);
      readBody(file, body as AsyncIterable<Buffer>).then(() => next(), next);
    });
    await pipeline(tar, entries);
  }

  /** Those of one format, or all. */
  programs<Format extends Program["format"]>(format?: Format): ProgramFile<Format>[] {
    const suits = ({ program }: PackagedFile): boolean =>
      program !== undefined && (!format || program.format === format);
    return [...this.files.values()].filter(suits) as ProgramFile<Format>[];
  }

  addInstallationScript(owner: string, script: string): void {
    if (script.includes("update-alternatives")) this.alternatives.set(owner, new Set(script.match(/[\w.+-]+/g)));
  }

  /** The file at a path, through links to it and to its folders. */
  resolve(path: string, linksLeft = MOST_LINKS): PackagedFile | undefined {
    for (let start = posix.resolve("/", path); start !== "/" && linksLeft > 0; start = posix.dirname(start)) {
      const file = this.files.get(start);
      if (file?.link) return this.resolve(posix.join(file.link, posix.relative(start, path)), linksLeft - 1);
      if (file) return start === posix.resolve("/", path) ? file : undefined;
    }
    return undefined;
  }

  text(path: string): string | undefined {
    return this.resolve(path)?.head?.toString("utf8");
  }

  /** The file or the link that a program's name or path stands for. */
  findProgram(program: string): PackagedFile | undefined {
    const paths = program.startsWith("/") ? [program] : PROGRAM_FOLDERS.map((folder) => `${folder}/${program}`);
    return paths.map((path) => this.files.get(path) ?? this.resolve(path)).find((found) => found?.isExecutable);
  }

  /** The package that brings a program. */
  ownerOfProgram(program: string): string | undefined {
    return (
      this.findProgram(program)?.owner ??
      [...this.alternatives].find(([, words]) => words.has(posix.basename(program)))?.[0]
    );
  }

  /** A metapackage has none, and a package that has been renamed has only links to its successor's. */
  hasPrograms(owner: string): boolean {
    return this.programsOf(owner).some(({ path }) => this.resolve(path)?.owner === owner);
  }

  programsOf(owner: string): PackagedFile[] {
    return [...this.files.values()].filter((file) => file.owner === owner && file.isExecutable && isProgram(file.path));
  }
}
