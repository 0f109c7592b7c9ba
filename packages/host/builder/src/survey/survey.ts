import { posix } from "node:path";
import { quote } from "@baseimage-gui/errors";
import type { Catalogue, Package } from "../catalogue/catalogue.ts";
import type { Step } from "../progress.ts";
import { type Candidate, rankEntries, rankPrograms } from "./choice.ts";
import { Contents } from "./contents.ts";
import { programOf, splitWords } from "./desktop-entry.ts";
import { checkUsesX } from "./display-protocol.ts";
import { findIcon, type Icon } from "./icon.ts";
import { type Abilities, addNeeds } from "./needs.ts";
import { addRecommended } from "./recommended.ts";
import { Selection } from "./selection.ts";
import { checkKnown, WrongChoice } from "./wrong-choice.ts";

/** What the user chose. */
export interface Wishes {
  /** Further packages. */
  packages: string[];
  /** A line of shell. */
  command?: string;
  /** A desktop file's ID. */
  entry?: string;
  name?: string;
  appVersion?: string;
}

/** What is known of any application, however it comes. */
export interface Findings {
  selection: Selection;
  contents: Contents;
  abilities: Abilities;
}

/** What a package holds. */
export interface Survey extends Findings {
  root: Package;
  entry: Candidate | undefined;
  otherEntries: Candidate[];
  programs: string[];
  icon: string | undefined;
  /** Recommended packages, each with the reason. */
  leftOut: Record<string, string>;
}

/** A package that is no part of the distribution. */
export interface PackageFile {
  path: string;
  /** It has been read into these. */
  contents: Contents;
  /** Adds what its maker has forgotten to depend on. */
  complete(selection: Selection, program: string): Promise<void>;
}

const MOST_PACKAGES = 40;
const LARGEST_PART_MB = 200;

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

/** Reads the package, its compiled parts, and only as many more as it takes to know the command and the icon. */
export async function survey(
  catalogue: Catalogue,
  question: Wishes & { package: string; file?: PackageFile },
  step: Step,
): Promise<Survey> {
  const { file } = question;
  const advice = "For a file, give its path, as in ./NAME. For a package from another source, add --guess.";
  if (!file) await checkKnown(question.package, catalogue, advice);
  const selection = await Selection.of(catalogue, [file?.path ?? question.package], question.packages);
  const { plan } = selection;
  const root =
    plan.find(({ name }) => name === question.package) ??
    plan.find(({ provides }) => provides.includes(question.package));
  if (!root) throw new Error(`its package manager would not install ${question.package}`);

  const contents = file?.contents ?? new Contents();
  const read = new Set(file ? [root.name] : []);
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
  const choice = {
    entry,
    otherEntries: entries().filter((other) => other.file !== entry?.file),
    programs,
    icon: icon([entry?.icon, program, root.name])?.path,
  };

  await file?.complete(selection, named || programOf(entry?.words ?? programs));
  const leftOut = await addRecommended(selection, root, step);
  // Their code shows whether it plays sound or prints.
  const isCode = ({ source, architecture, megabytes }: Package): boolean =>
    source === root.source && architecture !== "all" && megabytes < LARGEST_PART_MB;
  await readUntil(selection.plan.filter(isCode).map(({ name }) => name));
  const own = contents.programs().map((each) => each.program);
  checkUsesX(root.name, own, selection.names);
  return { ...choice, root, selection, contents, leftOut, abilities: await addNeeds(selection, contents) };
}
