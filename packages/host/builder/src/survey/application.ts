// Turns what was found, and what the user chose, into an application's description.
import { posix } from "node:path";
import { quote } from "@baseimage-gui/errors";
import type { Application } from "../scaffold/files.ts";
import { shellWord } from "../shell-word.ts";
import { programIndex, programOf, splitWords } from "./desktop-entry.ts";
import { additionsFor, CHROMIUM, helpFoldersOf, sandboxOf } from "./needs.ts";
import { type Question, type Survey, WrongChoice } from "./survey.ts";

export interface Wishes extends Question {
  name?: string;
}

export interface Decision {
  application: Omit<Application, "distribution">;
  /** Sentences for the user: what was chosen, and what else there was. */
  notes: string[];
}

const MOST_LISTED = 30;

const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

function listed(items: string[]): string {
  const rest = items.length - MOST_LISTED;
  return `${items.slice(0, MOST_LISTED).join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}

export function guess(wishes: Wishes, obstacles: string[]): Decision {
  const { package: name, command = name, name: title = capitalised(name) } = wishes;
  const guessed = [!wishes.command && "command", !wishes.name && "name"].filter(Boolean).join(" and the ");
  const outcome = guessed ? `the ${guessed} had to be guessed, and there is no icon` : "there is no icon";
  const notes = [`The package was not looked into, so ${outcome}.`, ...obstacles.map((obstacle) => `  ${obstacle}.`)];
  return { application: { package: name, command, name: title }, notes };
}

function describeChoice({ entry, otherEntries, programs }: Survey, wishes: Wishes): string[] {
  const others = listed(otherEntries.map(({ id, name, flaw }) => `${id} (${flaw ?? quote(name ?? id)})`));
  if (entry) {
    const origin = `${entry.id}.desktop${entry.owner === wishes.package ? "" : `, from the package ${entry.owner}`}`;
    if (!others) return [`The desktop entry is ${origin}.`];
    return [`Of several desktop entries, it chose ${origin}.`, `--entry chooses another: ${others}.`];
  }
  const none = `${wishes.package} has no desktop entry${others ? ` that can be used: ${others}` : ""}.`;
  if (wishes.command) return [none];
  const rest = programs.length > 1 ? [`--command chooses another: ${listed(programs.slice(1).sort())}.`] : [];
  return [`${none} It chose the program ${programs[0]}.`, ...rest];
}

/** Chromium takes its options before anything else, wherever they come from. */
function withArguments(command: string): string {
  const words = splitWords(command);
  const start = words
    .slice(0, programIndex(words) + 1)
    .map(shellWord)
    .join(" ");
  const isWrapped = /^(ba|da)?sh$/.test(posix.basename(programOf(words)));
  return command.startsWith(start) && !isWrapped ? `${start} "$@"${command.slice(start.length)}` : command;
}

export function decide(found: Survey, wishes: Wishes): Decision {
  const { entry, programs, icon, installs, catalogue } = found;
  const words = entry?.words ?? programs.slice(0, 1);
  if (words.length === 0 && !wishes.command) {
    const what = `${wishes.package} has neither a desktop entry nor a program.`;
    throw new WrongChoice(what, "Name the application's own package, or say what to start with --command.");
  }
  const name = wishes.name ?? entry?.name?.slice(0, 1000) ?? capitalised(wishes.package);
  const notes = describeChoice(found, wishes);
  const additions = additionsFor(found);
  const sandbox = sandboxOf(found);
  const helpFolders = helpFoldersOf(found);

  // "exec" cannot take variables, although launchers that use a shell can.
  const own = (/^\w+=/.test(words[0] ?? "") ? ["env", ...words] : words).map(shellWord).join(" ");
  let command = wishes.command ?? own;
  if (sandbox === CHROMIUM) command = withArguments(command);
  const isConsole = entry?.terminal ?? !installs.some((other) => /^(libx11|libxcb|openjdk)/.test(other));
  if (isConsole && !wishes.command) {
    command = `xterm -fa Monospace -fs 12 -T ${shellWord(name)} -e ${command}`;
    additions.xterm = "is the terminal that it runs in";
  }

  for (const [addition, why] of Object.entries(additions)) notes.push(`It added ${addition}, which ${why}.`);
  if (helpFolders.length > 0) notes.push(`It kept the application's help, in ${listed(helpFolders)}.`);
  if (sandbox) {
    notes.push(`${sandbox.engine}'s sandbox is turned off where the container forbids it, as Docker does by default.`);
  }
  if (!icon) notes.push("No icon was found, so the page keeps the generic one.");
  const directory = wishes.command ? undefined : entry?.path;
  const { manager } = catalogue;
  return {
    application: { package: wishes.package, command, name, icon, directory, additions, helpFolders, sandbox, manager },
    notes,
  };
}
