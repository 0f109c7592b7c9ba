// How programs write down which process, on which host, has their data open.
import { basename, dirname } from "node:path";

export interface LockFormat {
  name: RegExp;
  /** Of the file, or the target of a link. It has the group `host`. */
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
  // GnuPG, Mercurial, Java programs and others
  { name: LOCK_NAME, text: /^ *\d+[\n @](?<host>[\w.-]+)\n?$/ },
  { name: LOCK_NAME, text: /^(?<host>[\w.-]+)(\/[\da-f]+)?[:\n -]\+?\d+\n?$/ },
];

export const mayBeLock = (name: string): boolean => /lock|lck/i.test(name);

export function parseLock(name: string, text: string, isLink = false): (LockFormat & { host: string }) | undefined {
  for (const format of FORMATS) {
    const host =
      format.name.test(name) && (isLink || !format.isAlwaysLink) ? format.text.exec(text)?.groups?.host : undefined;
    if (host !== undefined) return { ...format, host };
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
