import type { Program } from "./programs.ts";

/** A launcher ends this soon after it has started its program. One that ends later was the application itself. */
const LAUNCH_MS = 10_000;
/** What is started this shortly before the end was started to take over. */
const HANDOVER_MS = 2000;
/** On a busy machine, a program that forks and exits at once can be seen beside its child for this long. */
const OVERLAP_MS = 750;

export interface Evidence {
  /** What last ran in the foreground, apart from the start script and its waiting. */
  foreground: Program[];
  /** What was there at the first sight of that, and at the last. */
  seenFirst: Set<number>;
  seenLast: Set<number>;
  /** What was a fork of that at the last sight, whatever it has become since. */
  forks: Set<number>;
  endedAt: number;
}

/** A program with its descendants. */
export function treeOf(root: Program, all: Program[], goesBelow = (_: Program): boolean => true): Program[] {
  const tree = new Set([root]);
  for (const member of tree) {
    if (goesBelow(member)) for (const each of all) if (each.parent === member.pid) tree.add(each);
  }
  return [...tree];
}

/** Those that might be the application: each stands for its descendants, and is graphical if one of them is. */
export function candidatesAmong(all: Program[]): Program[] {
  return all
    .filter(({ parent, kind }) => kind !== "helper" && !all.some(({ pid }) => pid === parent))
    .map((root) => ({ ...root, isGraphical: treeOf(root, all).some((each) => each.isGraphical) }));
}

/** The heirs whose end is the application's. The others only serve them, as a script's `sleep` does. */
export function principalsAmong(heirs: Program[], graphicalPids: number[]): Program[] {
  const graphical = heirs.filter(({ pid }) => graphicalPids.includes(pid));
  const programs = heirs.filter(({ kind }) => kind !== "tool");
  return [graphical, programs].find(({ length }) => length > 0) ?? heirs;
}

export type Verdict =
  /** It is the application now. */
  | "heir"
  /** It will be, if it turns out graphical. */
  | "doubtful"
  | "helper";

/** What a program that outlived the foreground is. */
export function judge(program: Program, { foreground, seenFirst, seenLast, forks, endedAt }: Evidence): Verdict {
  const { pid, command, kind, isGraphical, isActivated } = program;
  const age = endedAt - program.startedAt;
  if (isActivated && !isGraphical) return "helper";
  if (foreground.length === 0) return isGraphical || age <= LAUNCH_MS ? "heir" : "doubtful";
  if (age > LAUNCH_MS) return "helper";
  const isCopy = kind === "other" && foreground.some((each) => each.command === command);
  if (isCopy) return "heir";
  const wasGraphical = foreground.some((each) => each.isGraphical);
  if (wasGraphical && seenFirst.has(pid)) return "helper";
  const ranBeside = seenLast.has(pid) && !forks.has(pid) && age > OVERLAP_MS;
  const isParting = !wasGraphical && age <= HANDOVER_MS && !ranBeside;
  return isGraphical || isParting ? "heir" : "doubtful";
}
