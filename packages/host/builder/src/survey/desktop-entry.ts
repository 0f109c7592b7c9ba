// Reads files by the Desktop Entry specification.

export interface DesktopEntry {
  /** The desktop file ID, without ".desktop". */
  id: string;
  file: string;
  type: string;
  name: string | undefined;
  icon: string | undefined;
  /** The program and its arguments, for a start without documents. Empty if there is no valid Exec. */
  words: string[];
  tryExec: string | undefined;
  path: string | undefined;
  terminal: boolean;
  noDisplay: boolean;
  hidden: boolean;
  /** It is meant for certain desktops, or for their settings. */
  isSpecial: boolean;
}

const ESCAPES: Record<string, string> = { s: " ", n: "\n", t: "\t", r: "\r", "\\": "\\" };

/** The keys of one group. A translation, such as `Name[de]`, is a key of its own. */
export function readGroup(text: string, group: string): Map<string, string> {
  const keys = new Map<string, string>();
  let isInside = false;
  // trim() also takes a byte-order mark away.
  for (const line of text.split(/\r\n?|\n/).map((raw) => raw.trim())) {
    if (line.startsWith("[")) isInside = line === `[${group}]`;
    const equals = line.indexOf("=");
    if (!isInside || equals < 1 || line.startsWith("#")) continue;
    const value = line.slice(equals + 1).trim();
    keys.set(
      line.slice(0, equals).trim(),
      value.replace(/\\(.)/g, (whole, letter) => ESCAPES[letter] ?? whole),
    );
  }
  return keys;
}

/**
 * An Exec value's arguments, or none if a quote is left open. The specification knows only double quotes, but
 * desktops also take the shell's single quotes and backslashes, and packages count on that.
 */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (const [piece, double, single, escaped] of line.matchAll(/"((?:[^"\\]|\\.)*)"|'([^']*)'|\\(.)|./gs)) {
    if (piece === '"' || piece === "'") return [];
    if (/^[ \t\n]$/.test(piece)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else word = (word ?? "") + (double?.replace(/\\(["`$\\])/g, "$1") ?? single ?? escaped ?? piece);
  }
  return word === undefined ? words : [...words, word];
}

function expandFieldCodes(words: string[], { name, icon, file }: Pick<DesktopEntry, "name" | "icon" | "file">) {
  const values: Record<string, string | undefined> = { "%": "%", c: name, k: file };
  return words.flatMap((word) => {
    if (word === "%i") return icon ? ["--icon", icon] : [];
    // An option for a document, such as "--open=%f", goes with the document.
    if (/^(-[\w-]+=)?%[fFuUdDnNvm]$/.test(word)) return [];
    return word.replace(/%([%ckifFuUdDnNvm])/g, (_, code) => values[code] ?? "");
  });
}

export function parseDesktopEntry(file: string, text: string): DesktopEntry {
  const keys = readGroup(text, "Desktop Entry");
  const value = (key: string): string | undefined => keys.get(key) || undefined;
  const isTrue = (key: string): boolean => /^(true|1)$/i.test(value(key) ?? "");
  const about = { file, name: value("Name")?.replace(/\p{Cc}+/gu, " "), icon: value("Icon") };
  return {
    ...about,
    id: file.replace(/^.*?\/applications\/|\.desktop$/g, "").replaceAll("/", "-"),
    type: value("Type") ?? "Application",
    words: expandFieldCodes(splitWords(value("Exec") ?? ""), about),
    tryExec: value("TryExec"),
    path: value("Path"),
    terminal: isTrue("Terminal"),
    noDisplay: isTrue("NoDisplay"),
    hidden: isTrue("Hidden"),
    isSpecial: keys.has("OnlyShowIn") || /(^|;)(Settings|Screensaver)(;|$)/.test(value("Categories") ?? ""),
  };
}

/** The position of the program among a command's words: after `env` and its variables, if they are there. */
export const programIndex = (words: string[]): number =>
  words.findIndex((word) => !/^((\/usr)?\/bin\/)?env$|^\w+=/.test(word));

export const programOf = (words: string[]): string => words[programIndex(words)] ?? "";
