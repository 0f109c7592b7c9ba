// Which of a package's desktop entries, or else of its programs, is the application.
import { posix } from "node:path";
import { type Contents, ENTRY_FILE } from "./contents.ts";
import { type DesktopEntry, parseDesktopEntry, programOf, readGroup, splitWords } from "./desktop-entry.ts";

export interface Candidate extends DesktopEntry {
  owner: string;
  /** Why a desktop would not offer it. */
  flaw: string | undefined;
}

const simple = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, "");

/** 2 for the application's own name, 1 for a name that holds it or is part of it. */
export function likeness(name: string, application: string): number {
  const [a, b] = [simple(name), simple(application)];
  return a === b ? 2 : Number(a.length > 2 && b !== "" && (a.includes(b) || b.includes(a)));
}

/** Sorts by the first of the merits that differs, the greatest first. */
export function ranked<T>(items: T[], meritsOf: (item: T) => (number | boolean)[]): T[] {
  const rated = items.map((item) => ({ item, merits: meritsOf(item).map(Number) }));
  rated.sort((a, b) => b.merits.map((merit, at) => merit - (a.merits[at] ?? 0)).find(Boolean) ?? 0);
  return rated.map(({ item }) => item);
}

/** An entry that only asks the session bus to start the application would leave nothing in the foreground. */
function commandOf({ id, words }: DesktopEntry, contents: Contents): string[] {
  if (words.length > 0 && posix.basename(programOf(words)) !== "gapplication") return words;
  const service = readGroup(contents.text(`/usr/share/dbus-1/services/${id}.service`) ?? "", "D-BUS Service");
  const direct = splitWords(service.get("Exec") ?? "").filter((word) => word !== "--gapplication-service");
  return direct.length > 0 ? direct : words;
}

function flawOf({ type, hidden, words, tryExec }: DesktopEntry, contents: Contents): string | undefined {
  if (hidden) return "it is hidden";
  if (type !== "Application") return "it is not an application";
  if (words.length === 0) return "it has no valid command";
  return tryExec && !contents.ownerOfProgram(tryExec) ? "its TryExec program is missing" : undefined;
}

/** The entries that may be meant by a package, the likeliest first. `command` is the program that the user named. */
export function rankEntries(contents: Contents, name: string, command = ""): Candidate[] {
  const isMetapackage = !contents.hasPrograms(name);
  const candidates = [...contents.files.values()].flatMap(({ path, owner }) => {
    const text = ENTRY_FILE.test(path) ? contents.text(path) : undefined;
    if (text === undefined) return [];
    const parsed = parseDesktopEntry(path, text);
    const entry = { ...parsed, words: commandOf(parsed, contents) };
    const startsOurs = contents.ownerOfProgram(programOf(entry.words)) === name;
    // A dependency's entry is usually that of another application, such as a terminal.
    const belongs =
      owner === name || startsOurs || likeness(entry.id, name) === 2 || (isMetapackage && !entry.noDisplay);
    return belongs ? [{ ...entry, owner, flaw: flawOf(entry, contents) }] : [];
  });
  return ranked(candidates, ({ id, name: title = "", words, owner, flaw, noDisplay, terminal, isSpecial }) => {
    const program = posix.basename(programOf(words));
    return [
      !flaw,
      program === posix.basename(command),
      !noDisplay,
      owner === name,
      !terminal,
      !isSpecial,
      Math.max(...[id, id.replace(/.*\./, ""), program, title].map((text) => likeness(text, name))),
      likeness(id.replace(/.*\./, ""), name) === 2 || likeness(title, name) === 2,
      contents.ownerOfProgram(programOf(words)) !== undefined,
      -words.length,
      -id.length,
    ];
  });
}

const TOOLKITS = /lib(gtk|Qt\w+Gui|Qt\w+Widgets|SDL|Xaw|Xm\.|fltk|wx_|tk\d|glut|FOX)|[Tt]kinter|\bwish\b/;

/** The names of the programs of these packages, the likeliest first. */
export function rankPrograms(contents: Contents, name: string, owners: string[]): string[] {
  const programs = owners.flatMap((owner) => contents.programsOf(owner));
  const paths = ranked(programs, ({ path }) => {
    const head = contents.resolve(path)?.head?.toString("latin1") ?? "";
    const similar = likeness(posix.basename(path), name);
    return [similar === 2, TOOLKITS.test(head), similar, head.includes("libX11"), !path.includes("sbin/")];
  });
  return [...new Set(paths.map(({ path }) => posix.basename(path)))];
}
