// Openbox makes a main window of every window that its rule matches, once, as it appears. This decides what each of
// those is from then on. It only decides: main-windows.ts looks and acts.

/** A window that the rule has matched. */
export interface Candidate {
  id: number;
  pid: number | undefined;
  /** What it asked for before it was maximised, in square pixels at a scale of 1. Undefined if that was missed. */
  area: number | undefined;
  /** It allows a size near the screen's. */
  canFill: boolean;
  fills: boolean;
  /** It belongs to another window that is there. */
  hasOwner: boolean;
}

export interface Moment {
  now: number;
  /** When a key or the pointer last moved. */
  inputAt: number;
}

/** `full` is maximised and bare, and `framed` is a main window that cannot or will not be. `other` is no main window. */
export type Role = "full" | "framed" | "other";

/** A program that replaces its main window leaves a gap, in which no other should take the place. */
export const VACANCY_MS = 500;
/** Windows that come this close together belong to one start, whatever the user did meanwhile. */
const SAME_START_MS = 3000;
/** Less than a terminal's 80 by 24 characters: a notice, a launcher or a tool box. */
const SMALL_AREA = 140_000;
const MUCH_LARGER = 2;
/** A window that undoes its maximising this often, so quickly, gets its way. */
const [MOST_TRIES, TRIES_MS] = [4, 3000];
const MOST_REMEMBERED = 1000;

interface Memory {
  appearedAt: number;
  /** It was the main window when it was hidden. */
  wasMain: boolean;
  tries: number[];
  hasRefused: boolean;
}

const isMuchLarger = (a: Candidate, b: Candidate): boolean =>
  a.area !== undefined && b.area !== undefined && a.area >= MUCH_LARGER * b.area;

export class MainWindowPolicy {
  readonly #onlyOne: boolean;
  readonly #memories = new Map<number, Memory>();
  #present = new Set<number>();
  #main: number | undefined;
  #vacantSince: number | undefined;

  /** Without `onlyOne`, the packager has said which windows are main ones, and all of those are. */
  constructor(onlyOne: boolean) {
    this.#onlyOne = onlyOne;
  }

  /** Whether time alone will change the roles. */
  get isWaiting(): boolean {
    return this.#vacantSince !== undefined;
  }

  /** The X server gives the id of a window that has gone to a later one. */
  forget(id: number): void {
    this.#memories.delete(id);
    this.#present.delete(id);
    if (this.#main === id) this.#main = undefined;
  }

  /** `candidates` are oldest first. Each `full` for a window that does not fill the screen counts as a try. */
  assignRoles(candidates: Candidate[], moment: Moment): Map<number, Role> {
    const newcomers = candidates.filter(({ id }) => !this.#present.has(id));
    this.#present = new Set(candidates.map(({ id }) => id));
    for (const { id } of newcomers) this.#welcome(id, moment.now);
    if (this.#onlyOne) this.#chooseMain(candidates, newcomers, moment);
    return new Map(candidates.map((candidate) => [candidate.id, this.#roleOf(candidate, moment.now)]));
  }

  #welcome(id: number, now: number): void {
    const wasMain = this.#memories.get(id)?.wasMain ?? false;
    this.#memories.delete(id);
    this.#memories.set(id, { appearedAt: now, wasMain, tries: [], hasRefused: false });
    for (const known of this.#memories.keys()) {
      if (this.#memories.size <= MOST_REMEMBERED) break;
      if (!this.#present.has(known)) this.#memories.delete(known);
    }
  }

  #memoryOf({ id }: Candidate): Memory {
    return this.#memories.get(id) as Memory;
  }

  #chooseMain(candidates: Candidate[], newcomers: Candidate[], moment: Moment): void {
    const free = candidates.filter(({ hasOwner }) => !hasOwner);
    let main = free.find(({ id }) => id === this.#main);
    for (const newcomer of free.filter((candidate) => newcomers.includes(candidate))) {
      const isFirstOfAll = free.every((other) => newcomers.includes(other));
      const fillsVacancy = isFirstOfAll || !free.some((other) => isMuchLarger(other, newcomer));
      if (main ? this.#outranks(newcomer, main, moment) : fillsVacancy) main = newcomer;
    }
    this.#vacantSince = main || free.length === 0 ? undefined : (this.#vacantSince ?? moment.now);
    if (this.#vacantSince !== undefined && moment.now - this.#vacantSince >= VACANCY_MS) {
      main = free.reduce((best, other) => (isMuchLarger(other, best) ? other : best));
      this.#vacantSince = undefined;
    }
    this.#main = main?.id;
    for (const candidate of candidates) this.#memoryOf(candidate).wasMain = candidate === main;
  }

  #outranks(newcomer: Candidate, main: Candidate, { now, inputAt }: Moment): boolean {
    if (!newcomer.canFill) return false;
    if (this.#memoryOf(newcomer).wasMain) return !isMuchLarger(main, newcomer);
    const { appearedAt } = this.#memoryOf(main);
    // What the user opens from the main window is never the main window, however large.
    if (inputAt > appearedAt && now - appearedAt > SAME_START_MS) return false;
    if (!main.canFill) return !isMuchLarger(main, newcomer) && (newcomer.area ?? 0) > (main.area ?? 0);
    const isSameProgram = main.pid !== undefined && main.pid === newcomer.pid;
    return isMuchLarger(newcomer, main) && (isSameProgram || (main.area ?? SMALL_AREA) < SMALL_AREA);
  }

  #roleOf(candidate: Candidate, now: number): Role {
    if (this.#onlyOne && candidate.id !== this.#main) return "other";
    if (!candidate.canFill) return "framed";
    if (candidate.fills) return "full";
    const memory = this.#memoryOf(candidate);
    memory.tries = [...memory.tries.filter((time) => now - time < TRIES_MS), now];
    memory.hasRefused ||= memory.tries.length > MOST_TRIES;
    return memory.hasRefused ? "framed" : "full";
  }
}
