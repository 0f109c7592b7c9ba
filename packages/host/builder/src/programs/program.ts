// What the bytes of a program say about it. Nothing here runs one.

interface Common {
  /** The shared libraries that it opens by itself, or through its toolkit, once it runs. */
  loads: string[];
  /** It looks its texts up in translations. */
  translates: boolean;
  /** It prints by handing a document, which is often PostScript, to `lp` or `lpr`. */
  callsLpr: boolean;
  /** It ends before its own tables say that it does. */
  isCutOff: boolean;
}

/** What a Windows program or a jar says about itself. */
export interface About {
  name?: string;
  version?: string;
  /** A picture, in any format that install_app_icon.sh reads. */
  icon?: Uint8Array;
}

export interface ElfFile extends Common {
  format: "elf";
  architecture: string;
  /** It can be started, unlike a library. */
  isExecutable: boolean;
  isAppImage: boolean;
  /** The dynamic loader. */
  interpreter: string | undefined;
  /** The shared libraries without which it does not start. */
  needed: string[];
  /** The folders in which it looks for them, which may start with $ORIGIN. */
  searchPath: string[];
  /** The newest version of GNU's C library that it asks for, as the number after "2.". */
  glibc: number;
  usesQtIconTheme: boolean;
}

export interface WindowsFile extends Common, About {
  format: "windows";
  architecture: string;
  isConsole: boolean;
  isDotNet: boolean;
  isInstaller: boolean;
}

export interface JarFile extends Common, About {
  format: "jar";
  mainClass: string | undefined;
  /** Further jars, relative to this one or absolute. */
  classPath: string[];
  /** The oldest Java that runs it, such as 17. */
  java: number;
  needsJavaFx: boolean;
}

export interface Script extends Common {
  format: "script";
  /** The words of its first line after "#!", without `env`. Empty if it has no such line. */
  interpreter: string[];
  text: string;
  /** It has CRLF or a byte-order mark, with which Linux cannot start it. */
  isFromWindows: boolean;
}

export type Program = ElfFile | WindowsFile | JarFile | Script;

export const ALSA = "libasound.so.2";
export const PULSE = "libpulse.so.0";
export const CUPS = "libcups.so.2";
export const SDL = "libSDL2-2.0.so.0";
/** The module through which GTK 4 plays video. */
export const GTK_MEDIA = "libmedia-gstreamer.so";

/** The values of those keys that occur in the bytes. */
export function marksIn(bytes: Buffer | string, marks: Record<string, string>): string[] {
  return [...new Set(Object.entries(marks).flatMap(([mark, value]) => (bytes.includes(mark) ? [value] : [])))];
}
