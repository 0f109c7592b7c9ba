import type { Readable } from "node:stream";
import type { Contents } from "../survey/contents.ts";

/** Runs a script in an empty folder that lasts for the survey. If the script fails, so does its output. */
export type Shell = (script: string, ...args: string[]) => Readable;

export interface Package {
  name: string;
  version: string;
  /** The source package that it is built from. */
  source: string;
  /** The names of what it depends on directly, and of what it stands in for. */
  depends: string[];
  provides: string[];
  /** Each is a list of alternatives. */
  recommends: string[][];
  suggests: string[];
  /** Once it is installed. */
  megabytes: number;
  /** "all" if it holds no compiled code. */
  architecture: string;
}

/** The package manager cannot install these packages together. The message says why. */
export class Unsatisfiable extends Error {}

export interface LibrarySearch {
  /** Names of shared libraries, such as "libXtst.so.6", or of jars. It looks harder for those that are required. */
  required: string[];
  optional: string[];
  /** What will be installed anyway. */
  planned: Package[];
}

/** A distribution's packages, as its own package manager sees them. A _target_ is a name, or the path of a .deb. */
export interface Catalogue {
  manager: "apt" | "apk";
  names: Set<string>;
  /** Why some of the lists are missing, if they are. */
  gap: string | undefined;
  /** The name stands for one package. */
  knows(name: string): Promise<boolean>;
  /** All that an installation of these targets brings. */
  plan(targets: string[]): Promise<Package[]>;
  read(name: string, contents: Contents, file?: string): Promise<void>;
  /** By library, what to install for it. Those that no package has are left out. */
  findLibraries(search: LibrarySearch): Promise<Map<string, string>>;
}

export const lines = (output: string): string[] => output.split("\n").filter(Boolean);
