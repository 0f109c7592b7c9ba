import {
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  symlinkSync,
} from "node:fs";
import { filedName, isUtf8, parseLocale } from "./names.ts";

const FOLDER = "/usr/lib/locale";
/** A link to a C.UTF-8, made by prepare-image. */
const STAND_IN = "/opt/base/lib/stand-in-locale";
const X_LOCALES = "/usr/share/X11/locale/locale.dir";
const [NAMES_OFFSET_AT, NAMES_LENGTH_AT, MOST_NAME_BYTES] = [20, 24, 1024 * 1024];

function orElse<Value>(fallback: Value, read: () => Value): Value {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** The archive can have hundreds of megabytes, so only its table of names is read. */
function archivedNames(): string[] {
  const file = openSync(`${FOLDER}/locale-archive`, "r");
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.alloc(Math.min(length, MOST_NAME_BYTES));
    readSync(file, bytes, { position });
    return bytes;
  };
  try {
    const header = read(0, NAMES_LENGTH_AT + 4);
    return read(header.readUInt32LE(NAMES_OFFSET_AT), header.readUInt32LE(NAMES_LENGTH_AT)).toString().split("\0");
  } finally {
    closeSync(file);
  }
}

const usesMusl = (): boolean =>
  !existsSync("/etc/ld.so.conf") && orElse([], () => readdirSync("/lib")).some((name) => name.startsWith("ld-musl-"));

/** Whether the image has the locale itself. `searchPath` is LOCPATH, with which glibc passes over its archive. */
export function isInstalled(name: string, searchPath = ""): boolean {
  if (name === "C" || name === "POSIX") return true;
  // musl takes any name, and always means UTF-8.
  if (usesMusl()) return isUtf8(name);
  const { language, territory, modifier } = parseLocale(name);
  const names = [name, filedName(name), filedName(name.replace(/@.*/s, "")), `${language}${territory}${modifier}`];
  const paths = [...searchPath.split(":").filter(Boolean), FOLDER].flatMap((folder) =>
    names.map((each) => `${folder}/${each}`),
  );
  const isReal = (path: string): boolean =>
    existsSync(`${path}/LC_CTYPE`) && (language === "C" || orElse("", () => readlinkSync(path)) !== STAND_IN);
  return paths.some(isReal) || (searchPath === "" && orElse([], archivedNames).includes(filedName(name)));
}

/**
 * Makes glibc accept a name, by a link to C.UTF-8, and returns whether it does. The link is named after the bare
 * language, which glibc tries last. So a real locale wins whenever it comes, and is never written through the link.
 */
export function provideStandIn(name: string): boolean {
  const { language } = parseLocale(name);
  if (!/^[A-Za-z0-9-]{1,32}$/.test(language) || name === "C" || name === "POSIX") return false;
  const link = `${FOLDER}/${language === "C" ? "C.utf8" : language}`;
  if (!existsSync(link)) orElse(undefined, () => symlinkSync(STAND_IN, link));
  return existsSync(`${link}/LC_CTYPE`);
}

/** Xlib has its own list. With any other name, its programs warn and lose their input methods. */
export function suitsXlib(name: string): boolean {
  const known = orElse(undefined, () => readFileSync(X_LOCALES, "latin1"));
  return known === undefined || known.split(/\s+/).includes(name);
}
