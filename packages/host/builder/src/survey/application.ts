// Turns what was found, and what the user chose, into an application's description.
import { posix } from "node:path";
import type { Application } from "../scaffold/application.ts";
import { shellWord } from "../shell-word.ts";
import { programIndex, programOf, splitWords } from "./desktop-entry.ts";
import { isConsoleOnly } from "./display-protocol.ts";
import { helpFoldersOf } from "./needs.ts";
import { CHROMIUM, sandboxOf } from "./sandbox.ts";
import type { Findings, Wishes } from "./survey.ts";

export interface Decision {
  application: Omit<Application, "distribution">;
  /** Sentences for the user: what was chosen, and what else there was. */
  notes: string[];
}

/** What depends on how the application comes. */
export type Outline = Omit<Decision["application"], "command" | "packages"> & {
  words: string[];
  /** Undefined if nothing says so. */
  isConsole: boolean | undefined;
};

const MOST_LISTED = 30;
const LONGEST_NAME = 1000;

export const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

export function listed(items: string[]): string {
  const rest = items.length - MOST_LISTED;
  return `${items.slice(0, MOST_LISTED).join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}

/** Packages by their reason, each as the start of a sentence: "a, b: why". */
export function byReason(reasons: Record<string, string>): [string[], string][] {
  const all = Object.entries(reasons);
  return [...new Set(Object.values(reasons))].map((why) => [
    all.filter((each) => each[1] === why).map(([name]) => name),
    why,
  ]);
}

/** Chromium takes its options before anything else, wherever they come from. */
function withArgumentsFirst(command: string): string {
  const words = splitWords(command);
  const start = words
    .slice(0, programIndex(words) + 1)
    .map(shellWord)
    .join(" ");
  const isWrapped = /^(ba|da)?sh$/.test(posix.basename(programOf(words)));
  const needsThem = command.startsWith(start) && !isWrapped && !command.includes('"$@"');
  return needsThem ? `${start} "$@"${command.slice(start.length)}` : command;
}

function describeAbilities({ sound, printing, translations }: Findings["abilities"]): string[] {
  return [
    sound && "It can play sound, so WEB_AUDIO is on. The page is muted until you unmute it in its panel.",
    printing && "It can print, so WEB_PRINT is on.",
    translations &&
      "It kept the translations; a variable such as LANG=de_DE.UTF-8 chooses one. For that language's dates and numbers too, add the package locales-all.",
  ].filter((note) => note !== false);
}

export function decide(
  { words, isConsole, ...outline }: Outline,
  found: Findings,
  wishes: Wishes,
  chosen: string[],
): Decision {
  const { selection, contents, abilities } = found;
  const { manager } = selection.catalogue;
  const name = wishes.name ?? outline.name.replace(/\p{Cc}+/gu, " ").slice(0, LONGEST_NAME);
  const additions = { ...selection.additions };
  const sandbox = sandboxOf(selection.names, contents);
  const helpFolders = manager === "apt" ? helpFoldersOf(contents) : [];

  // "exec" cannot take variables, although launchers that use a shell can.
  const own = (/^\w+=/.test(words[0] ?? "") ? ["env", ...words] : words).map(shellWord).join(" ");
  let command = wishes.command ?? own;
  if (sandbox === CHROMIUM) command = withArgumentsFirst(command);
  const programs = contents.programs().map(({ program }) => program);
  if (!wishes.command && (isConsole ?? isConsoleOnly(programs, selection.names))) {
    command = `xterm -fa Monospace -fs 12 -T ${shellWord(name)} -e ${command}`;
    additions.xterm = "is the terminal that it runs in";
  }

  const notes = [
    ...chosen,
    ...byReason(additions).map(
      ([names, why]) => `It added ${listed(names)}, ${names.length > 1 ? "each of " : ""}which ${why}.`,
    ),
    ...describeAbilities(abilities),
  ];
  if (helpFolders.length > 0) notes.push(`It kept the application's help, in ${listed(helpFolders)}.`);
  if (sandbox) {
    notes.push(`${sandbox.engine}'s sandbox is turned off where the container forbids it, as Docker does by default.`);
  }
  if (!outline.icon) notes.push("No icon was found, so the page keeps the generic one.");
  const version = wishes.appVersion ?? outline.version;
  const directory = wishes.command && !outline.file?.folder ? undefined : outline.directory;
  const application = {
    ...outline,
    command,
    name,
    version,
    directory,
    additions,
    helpFolders,
    sandbox,
    manager,
    abilities,
  };
  return { application: { ...application, packages: wishes.packages }, notes };
}
