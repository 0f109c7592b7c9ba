// What kind of file someone has. Its content decides, since a download's name may be anything.
import { quote } from "@baseimage-gui/errors";
import { fileTypeFromBuffer } from "file-type";
import { ZIP_END } from "../programs/jar.ts";
import { isScript } from "../programs/script.ts";
import { WrongChoice } from "../survey/wrong-choice.ts";

/** Enough for a zip file's last record, which may be followed by a comment. */
export const SAMPLE_BYTES = 66_000;

export interface Sample {
  name: string;
  head: Buffer;
  tail: Buffer;
}

const KNOWN = "a .deb, an AppImage, a tar or zip archive, a folder, a .jar or a Windows .exe";
const ARCHIVES = ["zip", "7z", "tar", "tar.gz", "gz", "xz", "bz2", "zst"];
const TAR_BLOCK = 512;

const OTHERS: Record<string, string> = {
  rpm: "a package for Fedora or SUSE",
  dmg: "a program for macOS",
  macho: "a program for macOS",
  apk: "a program for Android",
  cfb: "an installer or a document for Windows",
};

export const cutOff = (name: string, reason: string): WrongChoice =>
  new WrongChoice(`${quote(name)} is cut off or damaged (${reason}).`, "Download it again.");

function unknown({ name, head }: Sample, type: string | undefined): WrongChoice {
  const start = head.toString("latin1", 0, 1000);
  if (/<!doctype html|<html/i.test(start)) {
    const fix = "Give the address of the download itself, not of the page that offers it.";
    return new WrongChoice(`${quote(name)} is a web page, which is not a kind of file that can be packaged.`, fix);
  }
  const store = /^(hsqs|flatpak|\[Flatpak)/.test(start) ? "a snap or a Flatpak" : undefined;
  const kind = store ?? OTHERS[type ?? ""] ?? (type && `a ${type} file`);
  const what = kind
    ? `${quote(name)} is ${kind}, a kind that is unknown here.`
    : `${quote(name)} is of an unknown kind.`;
  return new WrongChoice(what, `Give ${KNOWN}.`);
}

/** A name that needs no quotes, and has the ending by which apt, Java and Wine go. */
function plainName(name: string, ending?: string): string {
  const plain = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w.+-]+/g, "_")
    .slice(-100)
    .replace(/^[^a-z0-9]+(?!\w*$)/i, "");
  const named = /^[a-z0-9]/i.test(plain) ? plain : `app${plain}`;
  return ending ? `${named.replace(new RegExp(`\\.${ending}$`, "i"), "")}.${ending}` : named;
}

/** Gives the name that the file has from here on. Only a package's ends in ".deb". */
export async function identify(sample: Sample): Promise<string> {
  const { name, head, tail } = sample;
  if (head.length === 0) throw cutOff(name, "it is empty");
  const isZip = head.toString("latin1", 0, 4) === "PK\x03\x04";
  if (isZip && !tail.includes(ZIP_END)) throw cutOff(name, "its list of files is missing");
  // The library would read on into a zip file, beyond the sample.
  const type = isZip ? "zip" : (await fileTypeFromBuffer(head))?.ext;
  if (type === "tar" && tail.subarray(-TAR_BLOCK).some(Boolean)) throw cutOff(name, "its end is missing");

  if (type === "deb") return plainName(name, "deb");
  if (type === "exe") return plainName(name, "exe");
  if (isZip && /\.apk$/i.test(name)) throw unknown(sample, "apk");
  if (isZip && (/\.jar$/i.test(name) || head.toString("latin1", 30, 39) === "META-INF/")) return plainName(name, "jar");
  if (isScript(head) && tail.includes(ZIP_END) && tail.includes(".class")) return plainName(name, "jar");
  if (isScript(head) && tail.includes(0) && !tail.includes(ZIP_END)) {
    const fix = "Look for an archive of the application, or run the installer in a Dockerfile of your own.";
    throw new WrongChoice(`${quote(name)} is an installer, which would have to be run.`, fix);
  }
  const isProgram = type === "elf" || isScript(head) || (!type && name.endsWith(".py"));
  if (!isProgram && !ARCHIVES.includes(type ?? "")) throw unknown(sample, type);
  return plainName(name.replace(/\.(deb|jar|exe)$/i, ""));
}
