import { candidatesAmong, type Evidence, treeOf } from "./heirs.ts";
import type { Family, Program } from "./programs.ts";

/** On a quick machine, a window can be opened and closed again within 250 ms. */
const FIRST_LOOK_MS = 100;
const QUICK_GAP_MS = 250;
/** For so many looks, a start script may still be on its way to the application, which must not come and go unseen. */
const QUICK_LOOKS = 40;
/** A script outlasts its application by at least a moment, and by this much if it tidies up or the machine is busy. */
const EPILOGUE_MS = 1000;
const LONGEST_GAP_MS = 3_600_000;

interface Look {
  /** By `performance.now()`. */
  takenAt: number;
  programs: Program[];
}

/** What a process was cannot be asked once it has ended. So this looks beforehand, at ever longer intervals. */
export class Watch {
  private readonly family: Family;
  private readonly roots: number[];
  private readonly looks: Look[];
  private stoppedAt = Infinity;
  private timer: NodeJS.Timeout | undefined;

  constructor(family: Family, roots: number[], sofar: Program[] = []) {
    this.family = family;
    this.roots = roots;
    this.looks = sofar.length > 0 ? [{ takenAt: -Infinity, programs: sofar }] : [];
    this.lookIn(FIRST_LOOK_MS);
  }

  /** Those of the roots that were graphical at the last look. */
  graphicalRoots(): number[] {
    return candidatesAmong(this.latest)
      .filter(({ pid, isGraphical }) => isGraphical && this.roots.includes(pid))
      .map(({ pid }) => pid);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.stoppedAt = Math.min(this.stoppedAt, performance.now());
  }

  /** `script` is the start script, and `left` is what still runs. */
  evidence(script: string, left: Program[], endedAt: number): Evidence {
    const isRoot = ({ pid }: Program): boolean => this.roots.includes(pid);
    const hasEnded = ({ pid }: Program): boolean => !left.some((each) => each.pid === pid);
    // Whatever the script became by `exec` counts, even another script.
    const counts = (each: Program): boolean =>
      each.kind === "other" || (isRoot(each) && !each.command.split("\0").some((word) => word.endsWith(script)));
    const foregroundIn = (look: Program[]): Program[] =>
      look
        .filter(isRoot)
        .flatMap((root) => treeOf(root, look, (each) => each.kind !== "other" && hasEnded(each)))
        .filter((each) => hasEnded(each) && counts(each));
    const last =
      this.lastLooks().findLast((look) => foregroundIn(look).some(({ isGraphical }) => isGraphical)) ?? this.latest;
    const foreground = foregroundIn(last);
    const first = this.looks.find(({ programs }) =>
      programs.some(({ pid, command }) => foreground.some((each) => each.pid === pid && each.command === command)),
    );
    const pidsOf = (look: Program[] = []): Set<number> => new Set(look.map(({ pid }) => pid));
    const forks = last.filter(({ command }) => foreground.some((each) => each.command === command));
    return { foreground, seenFirst: pidsOf(first?.programs), seenLast: pidsOf(last), forks: pidsOf(forks), endedAt };
  }

  private get latest(): Program[] {
    return this.looks.at(-1)?.programs ?? [];
  }

  /** Those that may have come after the application's end and before its script's, and the one before them. */
  private lastLooks(): Program[][] {
    const before = this.looks.findLastIndex(({ takenAt }) => takenAt < this.stoppedAt - EPILOGUE_MS);
    return this.looks.slice(Math.max(before, 0)).map(({ programs }) => programs);
  }

  private isKnown(pid: number): boolean {
    return this.roots.includes(pid) || this.latest.some((each) => each.pid === pid && each.isGraphical);
  }

  private lookIn(ms: number): void {
    this.timer = setTimeout(() => {
      const look = this.family.programs();
      // One that is in the middle of its exit or of an exec shows nothing of itself.
      if (look.some(({ pid, command }) => command === "" && this.isKnown(pid))) return this.lookIn(ms);
      const graphical = this.graphicalRoots();
      // Once the roots that matter have gone it is too late, and the look before says more.
      if (!look.some(({ pid }) => (graphical.length > 0 ? graphical : this.roots).includes(pid))) return;
      this.looks.push({ takenAt: performance.now(), programs: look });
      const isScript = look.some(({ pid, kind }) => kind === "shell" && this.roots.includes(pid));
      if (isScript && this.looks.length < QUICK_LOOKS) this.lookIn(QUICK_GAP_MS);
      else if (ms < LONGEST_GAP_MS) this.lookIn(2 * ms);
    }, ms);
  }
}
