// What the base image offers to a program.
import { text } from "node:stream/consumers";
import { quote } from "@baseimage-gui/errors";
import { lines, type Shell } from "../catalogue/catalogue.ts";
import type { ElfFile } from "../programs/program.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";

export interface System {
  architecture: string;
  /** The names of its shared libraries. */
  libraries: Set<string>;
  /** The version of GNU's C library, as the number after "2.". Zero if it has another. */
  glibc: number;
}

const ARCHITECTURES: Record<string, string> = {
  amd64: "amd64 (x86-64)",
  arm64: "arm64 (AArch64)",
  i386: "i386 (32-bit x86)",
  arm: "32-bit ARM",
};

export async function readSystem(shell: Shell, image: string, architecture: string): Promise<System> {
  if (!(await text(shell("command -v unpack-app || :")))) {
    const fix = 'Build it again, as with "baseimage-gui build debian-13".';
    throw new WrongChoice(`${image} is no base image of this version: it lacks the helper unpack-app.`, fix);
  }
  const names = await text(shell("ls /lib /lib64 /usr/lib /lib/*-linux-* /usr/lib/*-linux-* 2>/dev/null || :"));
  const version = await text(shell("getconf GNU_LIBC_VERSION 2>/dev/null || :"));
  return { architecture, libraries: new Set(lines(names)), glibc: Number(/ 2\.(\d+)/.exec(version)?.[1] ?? 0) };
}

export function wrongArchitecture(name: string, architecture: string, system: System): WrongChoice {
  const [its, ours] = [architecture, system.architecture].map((each) => ARCHITECTURES[each] ?? each);
  return new WrongChoice(
    `${quote(name)} is for the wrong architecture: it is built for ${its}, and the engine runs ${ours}.`,
    `Get its build for ${ours}.`,
  );
}

/** `programs` are those that the application cannot start without. */
export function checkCLibrary(name: string, programs: ElfFile[], { glibc }: System): void {
  const needed = Math.max(0, ...programs.map((program) => program.glibc));
  if (needed > glibc) {
    const has = glibc ? `has 2.${glibc}` : "has another";
    const fix = `Choose ${glibc ? "a newer" : "a Debian or an Ubuntu"} base with --distribution.`;
    throw new WrongChoice(`${quote(name)} needs GNU's C library 2.${needed}, and the base image ${has}.`, fix);
  }
  if (glibc && programs.some(({ interpreter }) => interpreter?.includes("musl"))) {
    const fix = "Get its usual build for Linux, or choose an Alpine base with --distribution.";
    throw new WrongChoice(`${quote(name)} is built for the C library musl, which the base image does not have.`, fix);
  }
}
