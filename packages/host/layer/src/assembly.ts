import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Architecture } from "./architecture.ts";
import { replaceBuiltInPaths } from "./built-in-paths.ts";
import type { Contents, Program } from "./contents/contents.ts";
import { readLinkage, relocate } from "./elf.ts";
import type { SourceFile, Sources } from "./sources.ts";

/** Copies programs, and the libraries that they need, into the parts of the layer. A later part repeats nothing. */
export class Assembly {
  private readonly libraries = new Set<string>();
  private readonly credited = new Set<string>();
  private readonly sources: Sources;
  private readonly architecture: Architecture;
  private root = "";
  private versions: string[] = [];

  constructor(sources: Sources, architecture: Architecture) {
    this.sources = sources;
    this.architecture = architecture;
  }

  addPart(name: string, root: string, contents: Contents[]): void {
    this.root = root;
    this.versions = [];
    this.addLibrary(this.architecture.loader);
    for (const { programs = [], modules = {}, data = {} } of contents) {
      for (const program of programs) this.addProgram(program);
      for (const [path, source] of Object.entries(modules)) this.addBinary(path, this.require(source));
      for (const [path, source] of Object.entries(data)) this.addData(path, this.require(source));
    }
    this.write(`share/doc/${name}-packages.tsv`, `${this.versions.sort().join("\n")}\n`, 0o644);
  }

  private require(source: string): SourceFile {
    const found = this.sources.find(source);
    if (!found) throw new Error(`No package has ${source}. Name the one that does in images/layer/packages.`);
    return found;
  }

  private addProgram({ name, source, command, environment = {} }: Program): void {
    this.addBinary(`libexec/${name}`, this.require(source));
    if (!command) return;
    const lines = [
      "#!/bin/sh",
      "unset LD_PRELOAD LD_AUDIT LD_LIBRARY_PATH",
      ...Object.entries(environment).map(([variable, value]) => `export ${variable}=${value}`),
      `exec /opt/base/libexec/${name} "$@"\n`,
    ];
    this.write(`${command}/${name}`, lines.join("\n"), 0o755);
  }

  /** A library that no package has is left for the final check, which names all of them at once. */
  private addLibrary(name: string, searchPath?: string): void {
    const source = this.libraries.has(name) ? undefined : this.sources.findLibrary(name, searchPath);
    if (!source) return;
    this.libraries.add(name);
    this.addBinary(`lib/${name}`, source);
  }

  private addBinary(path: string, source: SourceFile): void {
    const bytes = readFileSync(source.file);
    replaceBuiltInPaths(basename(path), bytes, this.architecture);
    this.write(path, bytes, 0o755);
    relocate(`${this.root}/${path}`, this.architecture.loader);
    this.credit(source);
    const { needed, searchPath } = readLinkage(source.file);
    for (const name of needed) this.addLibrary(name, searchPath);
  }

  private addData(path: string, source: SourceFile): void {
    cpSync(source.file, `${this.root}/${path}`, { recursive: true, verbatimSymlinks: true });
    this.credit(source);
  }

  /** The layer redistributes these packages, so it carries their copyright files and exact versions. */
  private credit({ owner }: SourceFile): void {
    if (!owner || this.credited.has(owner)) return;
    this.credited.add(owner);
    this.write(`share/doc/${owner}/copyright`, readFileSync(this.sources.copyrightOf(owner)), 0o644);
    const control = this.sources.controlOf(owner);
    const field = (name: string): string | undefined => new RegExp(`^${name}: (.*)$`, "m").exec(control)?.[1];
    this.versions.push([owner, field("Version"), field("Architecture"), field("Source") ?? owner].join("\t"));
  }

  private write(path: string, content: string | Buffer, mode: number): void {
    const file = `${this.root}/${path}`;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content, { mode });
  }
}
