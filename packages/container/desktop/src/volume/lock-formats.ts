// How programs write down which process, on which host, has their data open.
import { basename, dirname } from "node:path";

export interface LockFormat {
  name: RegExp;
  /** Of the file, or the target of a link. It has the group `host`, unless the lock names only a process. */
  text: RegExp;
  isAlwaysLink?: boolean;
  /** No file but a program's own lock looks like this, and it guards nothing that other computers would open. */
  isUnmistakable?: boolean;
  /** Files beside it on which its program, while it runs, has a lock with fcntl. */
  companions?: string[];
}

const LOCK_NAME = /(^|[._-])(lock|lockfile|lck)$/i;

const FORMATS: LockFormat[] = [
  // Chromium and Electron
  {
    name: /^SingletonLock$/,
    text: /^(?<host>[\w.-]+)-\d+$/,
    isUnmistakable: true,
    companions: ["Default/Local Storage/leveldb/LOCK", "Local Storage/leveldb/LOCK"],
  },
  // Firefox and Thunderbird
  {
    name: /^lock$/,
    text: /^(?<host>\d+(\.\d+){3}):\+?\d+$/,
    isAlwaysLink: true,
    isUnmistakable: true,
    companions: [".parentlock"],
  },
  // LibreOffice's profile, and its documents
  { name: /^\.lock$/, text: /^\[Lockdata\]\n(.*\n)*?Host=(?<host>.*)\n/, isUnmistakable: true },
  { name: /^\.~lock\..+#$/s, text: /^(\\.|[^,\\])*,(\\.|[^,\\])*,(?<host>[\w.-]+),[^,]*,.*;$/s },
  // Qt: the process, its name and the host, and since 5.10 the machine's id and the boot's
  { name: /lock|\.lck$/i, text: /^\d+\n.*\n(?<host>[\w.-]*)\n[\da-f]*\n[\da-f-]{36}\n$/, isUnmistakable: true },
  { name: LOCK_NAME, text: /^\d+\n.+\n(?<host>[\w.-]+)\n$/ },
  // Emacs
  { name: /^\.#./s, text: /^.*@(?<host>[\w.-]+)\.\d+(:-?\d+)?$/, isAlwaysLink: true },
  // Only a process, whose number a new container gives out again: as a C string by darktable, and plainly by others
  { name: /lock$/i, text: /^\d+\0$/, isUnmistakable: true },
  { name: /^\.?lock(file)?$/i, text: /^ *([2-9]|[1-9]\d{1,6})\n?$/, isUnmistakable: true },
  // GnuPG, Mercurial, Java programs and others
  { name: LOCK_NAME, text: /^ *\d+[\n @](?<host>[\w.-]+)\n?$/ },
  { name: LOCK_NAME, text: /^(?<host>[\w.-]+)(\/[\da-f]+)?[:\n -]\+?\d+\n?$/ },
  // Gramps and others, with no process
  { name: LOCK_NAME, text: /^([\w.-]+@)?(?<host>[\w.-]+)\n?$/ },
  // KiCad
  { name: /^~.+\.lck$/s, text: /^\{"hostname":"(?<host>[\w.-]+)","username":"[^"]*"\}\n?$/ },
];

export const mayBeLock = (name: string): boolean => /lock|lck|^\.#/i.test(name);

export type ParsedLock = LockFormat & { host: string | undefined };

export function parseLock(name: string, text: string, isLink = false): ParsedLock | undefined {
  // LibreOffice ends its lines with CRLF on Linux too.
  const lines = text.replaceAll("\r\n", "\n");
  for (const format of FORMATS) {
    const found = format.name.test(name) && (isLink || !format.isAlwaysLink) && format.text.exec(lines);
    if (found) return { ...format, host: found.groups?.host };
  }
  return undefined;
}

/** Where LibreOffice would have locked the documents that its settings name. They may be on any mount. */
export function documentLocksIn(settings: string): string[] {
  const urls = new Set(settings.match(/(?<=[">]file:\/\/)\/[^"<]+/g));
  return [...urls].flatMap((url) => {
    try {
      const path = decodeURIComponent(url.replaceAll("&apos;", "'").replaceAll("&amp;", "&"));
      return `${dirname(path)}/.~lock.${basename(path)}#`;
    } catch {
      return [];
    }
  });
}
