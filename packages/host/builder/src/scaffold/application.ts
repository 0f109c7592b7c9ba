import type { Distribution } from "../distributions.ts";
import type { Abilities } from "../survey/needs.ts";
import type { Sandbox } from "../survey/sandbox.ts";

/** The folder, beside the Dockerfile, that holds the copy of a user's file. */
export const SOFTWARE_FOLDER = "software";

/** Software that does not come from the distribution. */
export interface SoftwareFile {
  /** Its name, of plain characters. */
  name: string;
  /** Without this, it is copied from SOFTWARE_FOLDER. */
  download?: { url: string; sha256: string };
  /** Where it is unpacked in the image. Without this, it is a package. */
  folder?: string;
}

/** Lines for the Dockerfile or the start script, after a comment that says why. */
export interface Passage {
  why: string;
  text: string;
}

export interface Application {
  /** Of small letters, digits and hyphens. */
  id: string;
  /** It is one of the distribution's packages, or a file. */
  package?: string;
  file?: SoftwareFile;
  /** Further packages that the user has named. */
  packages: string[];
  /** A line of shell. */
  command: string;
  name: string;
  /** A package's may change with each build. */
  version?: string | { ofPackage: string; now?: string };
  distribution: Distribution;
  /** In place of the distribution's base image, and of its package manager. */
  base?: string;
  manager?: "apt" | "apk";
  /** A path in the image, or a picture that was inside a program. */
  icon?: string | Uint8Array;
  directory?: string;
  /** Further packages, each with its reason. */
  additions?: Record<string, string>;
  abilities?: Abilities;
  /** Folders of /usr/share/doc to install, which slim images otherwise leave out. */
  helpFolders?: string[];
  sandbox?: Sandbox;
  /** For the Dockerfile once the files are there, and for the start script before the command. */
  buildSteps?: Passage[];
  preparations?: Passage[];
}

export const usesApk = ({ manager, distribution }: Application): boolean =>
  manager ? manager === "apk" : distribution.family === "alpine";

export type Line = string | false | undefined;

export const joinLines = (lines: Line[]): string => `${lines.filter((line) => typeof line === "string").join("\n")}\n`;

export const linesOf = (passages: Passage[] = []): string[] => passages.flatMap(({ why, text }) => [`# ${why}`, text]);
