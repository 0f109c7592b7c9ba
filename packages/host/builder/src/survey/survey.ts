import { posix } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { distance } from "fastest-levenshtein";
import { ExitCode } from "../exit-code.ts";
import type { Step } from "../progress.ts";
import type { Catalogue, Package } from "./catalogue.ts";
import { type Candidate, rankEntries, rankPrograms } from "./choice.ts";
import { Contents } from "./contents.ts";
import { programOf, splitWords } from "./desktop-entry.ts";
import { findIcon, type Icon } from "./icon.ts";

export interface Question {
  package: string;
  /** What the user chose: a line of shell, and a desktop file's ID. */
  command?: string;
  entry?: string;
}

/** What a package holds. */
export interface Survey {
  catalogue: Pick<Catalogue, "manager" | "names">;
  /** The names of all that it installs. */
  installs: string[];
  contents: Contents;
  entry: Candidate | undefined;
  otherEntries: Candidate[];
  programs: string[];
  icon: string | undefined;
}

/** A misspelling has at most this many wrong letters. */
const MOST_TYPOS = 2;
const MOST_SUGGESTIONS = 5;
const MOST_PACKAGES = 40;

/** The user's mistake, which no other place would see differently. */
export class WrongChoice extends ExplainedError {
  constructor(what: string, fix: string) {
    super({ what, consequence: "Nothing was written.", fix }, ExitCode.usage);
  }
}

function noSuchPackage(name: string, { names }: Catalogue): WrongChoice {
  const similar = [...names]
    .map((other) => ({ other, typos: distance(name, other) }))
    .filter(({ other, typos }) => typos <= MOST_TYPOS || other.startsWith(`${name}-`))
    .sort((a, b) => a.typos - b.typos)
    .slice(0, MOST_SUGGESTIONS);
  const hint =
    similar.length > 0 ? `Similar names: ${similar.map(({ other }) => other).join(", ")}.` : "Check its name.";
  return new WrongChoice(
    `The distribution has no package ${quote(name)}.`,
    `${hint} For a package from another source, add --guess.`,
  );
}

/** The packages in which the rest of an application may be, the likeliest first. */
function relativesOf(root: Package, plan: Package[]): Record<"parts" | "dependencies" | "themes", string[]> {
  const isLibrary = ({ name }: Package): boolean => /^lib.*\d[a-z]*$|^fonts?-|-l10n\b/.test(name);
  const others = plan.filter((other) => other !== root && !isLibrary(other));
  const isShared = (name: string): number => Number(/-(common|data|icons?)$/.test(name));
  const names = (keeps: (other: Package) => boolean): string[] =>
    others
      .filter(keeps)
      .map(({ name }) => name)
      .sort((a, b) => isShared(b) - isShared(a));
  return {
    parts: names(({ name, source }) => source === root.source || name.startsWith(`${root.name}-`)),
    dependencies: names(({ name, provides }) => [name, ...provides].some((offer) => root.depends.includes(offer))),
    themes: names(({ name }) => /icon/.test(name)),
  };
}

/** Reads the package, and then only as many of its dependencies as it takes to know the command and the icon. */
export async function survey(catalogue: Catalogue, question: Question, step: Step): Promise<Survey> {
  const plan = await catalogue.plan(question.package);
  const root =
    plan.find(({ name }) => name === question.package) ??
    plan.find(({ provides }) => provides.includes(question.package));
  if (!root) throw catalogue.gap ? new Error(catalogue.gap) : noSuchPackage(question.package, catalogue);

  const contents = new Contents();
  const read = new Set<string>();
  const readUntil = async (names: string[], isEnough = (): boolean => false): Promise<void> => {
    for (const name of names) {
      if (read.has(name) || read.size >= MOST_PACKAGES) continue;
      if (isEnough()) return;
      step.stage(`reading ${name}`);
      read.add(name);
      await catalogue.read(name, contents);
    }
  };
  const named = programOf(splitWords(question.command ?? ""));
  const entries = (): Candidate[] => rankEntries(contents, root.name, named);
  const wanted = question.entry?.toLowerCase().replace(/\.desktop$/, "");
  const chosen = (): Candidate | undefined =>
    entries().find(({ id, flaw, words }) => (wanted ? id.toLowerCase() === wanted && words.length > 0 : !flaw));

  const { parts, dependencies, themes } = relativesOf(root, plan);
  await readUntil([root.name]);
  const hasPrograms = contents.hasPrograms(root.name);
  const isPlain = (entry?: Candidate): boolean => entry !== undefined && !entry.noDisplay && !entry.terminal;
  const isSettled = (): boolean =>
    isPlain(chosen()) &&
    (hasPrograms || chosen()?.owner === root.name) &&
    !entries().some(({ flaw }) => flaw?.includes("TryExec"));
  await readUntil(parts, isSettled);
  if (!chosen()) await readUntil(dependencies, () => hasPrograms && chosen() !== undefined);

  const entry = chosen();
  if (wanted && !entry) {
    const ids = entries().map(({ id }) => quote(id));
    const fix = ids.length > 0 ? `Choose from ${ids.join(", ")}.` : "It has none, so leave out --entry.";
    throw new WrongChoice(`${root.name} has no desktop entry ${quote(question.entry ?? "")} with a command.`, fix);
  }
  const programs = rankPrograms(
    contents,
    root.name,
    hasPrograms ? [root.name] : [root.name, ...parts, ...dependencies.filter((name) => name.includes(root.name))],
  );
  const program = posix.basename(named || programOf(entry?.words ?? programs));
  const icon = (names: (string | undefined)[]): Icon | undefined =>
    names.map((name) => (name ? findIcon(contents, name) : undefined)).find(Boolean);
  if (entry?.icon) {
    await readUntil(parts, () => icon([entry.icon])?.isSharp ?? false);
    await readUntil([...themes, ...dependencies], () => icon([entry.icon]) !== undefined);
  }
  return {
    catalogue,
    installs: plan.map(({ name }) => name),
    contents,
    entry,
    otherEntries: entries().filter(({ file }) => file !== entry?.file),
    programs,
    icon: icon([entry?.icon, program, root.name])?.path,
  };
}
