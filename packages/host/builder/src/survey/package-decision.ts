import { quote } from "@baseimage-gui/errors";
import { slugOf } from "../software/file-name.ts";
import { capitalised, type Decision, decide, listed, type Outline } from "./application.ts";
import type { Survey, Wishes } from "./survey.ts";
import { WrongChoice } from "./wrong-choice.ts";

/** Of a version: the epoch, the mark of a repacked source, and the revision. */
const DISTRIBUTIONS_PARTS = /^\d+:|[+~.](dfsg|ds|repack).*|-[^-]*$/g;

export function guess(name: string, wishes: Wishes, obstacles: string[]): Decision {
  const { command = name, name: title = capitalised(name), packages, appVersion } = wishes;
  const guessed = [!wishes.command && "command", !wishes.name && "name"].filter(Boolean).join(" and the ");
  const outcome = guessed ? `the ${guessed} had to be guessed, and there is no icon` : "there is no icon";
  const notes = [`The package was not looked into, so ${outcome}.`, ...obstacles.map((obstacle) => `  ${obstacle}.`)];
  const version = appVersion ?? { ofPackage: name };
  return { application: { id: slugOf(name), package: name, packages, command, name: title, version }, notes };
}

function describeChoice({ root, entry, otherEntries, programs }: Survey, wishes: Wishes): string[] {
  const others = listed(otherEntries.map(({ id, name, flaw }) => `${id} (${flaw ?? quote(name ?? id)})`));
  if (entry) {
    const origin = `${entry.id}.desktop${entry.owner === root.name ? "" : `, from the package ${entry.owner}`}`;
    if (!others) return [`The desktop entry is ${origin}.`];
    return [`Of several desktop entries, it chose ${origin}.`, `--entry chooses another: ${others}.`];
  }
  const none = `${root.name} has no desktop entry${others ? ` that can be used: ${others}` : ""}.`;
  if (wishes.command) return [none];
  const rest = programs.length > 1 ? [`--command chooses another: ${listed(programs.slice(1).sort())}.`] : [];
  return [`${none} It chose the program ${programs[0]}.`, ...rest];
}

function describeOffers({ root, selection, leftOut }: Survey): string[] {
  const { names } = selection.catalogue;
  const isOpen = (name: string): boolean => !selection.has(name);
  const recommended = Object.entries(leftOut).flatMap(([name, why]) => (isOpen(name) ? `${name} (${why})` : []));
  const parts = selection.plan.filter(({ source }) => source === root.source);
  const suggestions = new Set([root, ...parts].flatMap(({ suggests }) => suggests));
  const suggested = [...suggestions].filter((name) => names.has(name) && isOpen(name));
  const [language] = [...names].filter((name) => /^(l10n|i18n)-de$/.test(name.replace(`${root.source}-`, "")));
  const notes = [
    recommended.length > 0 && `It left out these recommended packages: ${recommended.join(", ")}.`,
    suggested.length > 0 && `${root.name} also suggests ${listed(suggested)}.`,
    language && `Each of its languages is a package, such as ${language}.`,
  ].filter((note) => typeof note === "string");
  return notes.length > 0
    ? [...notes, 'To have any of them, name it after the application, or add it to "add-pkg".']
    : [];
}

/** `origin` says how the package gets into the image. */
export function decideOnPackage(found: Survey, wishes: Wishes, origin: Pick<Outline, "package" | "file">): Decision {
  const { root, entry, programs, icon } = found;
  const words = entry?.words ?? programs.slice(0, 1);
  if (words.length === 0 && !wishes.command) {
    const what = `${root.name} has neither a desktop entry nor a program.`;
    throw new WrongChoice(what, "Name the application's own package, or say what to start with --command.");
  }
  const name = origin.package ?? root.name;
  const outline = {
    ...origin,
    id: slugOf(name),
    words,
    name: entry?.name ?? capitalised(name),
    version: { ofPackage: root.name, now: root.version.replace(DISTRIBUTIONS_PARTS, "") || undefined },
    icon,
    directory: entry?.path,
    isConsole: entry?.terminal,
  };
  const { application, notes } = decide(outline, found, wishes, describeChoice(found, wishes));
  return { application, notes: [...notes, ...describeOffers(found)] };
}
