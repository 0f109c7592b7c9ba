import { basename } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { quote } from "@baseimage-gui/errors";
import type { Context } from "../flavour.ts";
import { askToEnd, EXIT_POLL_MS, isRunning, readEntry, sendSignal, startOf } from "../processes.ts";
import type { ServiceDefinition } from "../services/definition.ts";
import type { Ending } from "../services/service-process.ts";
import { candidatesAmong, judge, principalsAmong } from "./heirs.ts";
import { Family, isHelper, type Program } from "./programs.ts";
import { Watch } from "./watch.ts";

const FOLLOW_POLL_MS = 200;
/** How long a program that a launcher left gets to turn out graphical, as Java does only after a while. */
const DOUBT_MS = 5000;

const pidsOf = (processes: { pid: number }[]): number[] => processes.map(({ pid }) => pid);
const describe = (programs: Program[]): string => programs.map(({ name, pid }) => `${quote(name)} (${pid})`).join(", ");

/** One launch of a service whose program may hand over to another: a launcher, a daemon, one that restarts itself. */
export class Follower {
  private readonly leader: number;
  private readonly service: ServiceDefinition;
  private readonly context: Context;
  private readonly family: Family;
  private readonly now: () => number;
  private readonly passedOver = new Set<number>();
  /** Those that have had their SIGTERM. A second one often means "do not save". */
  private readonly asked = new Set<number>();
  /** Undefined while the leader runs. */
  private heirs: Program[] | undefined;
  private isStopping = false;

  /** Call in the same turn as the launch, while even a process that has ended is still there to be read. */
  constructor(leader: number, service: ServiceDefinition, context: Context) {
    this.leader = leader;
    this.service = service;
    this.context = context;
    const startedAt = startOf(leader);
    const offset = startedAt - performance.now();
    this.now = () => performance.now() + offset;
    this.family = new Family({ pid: leader, startedAt }, service, service.mark);
  }

  /**
   * Resolves when the application has ended. Only a parent learns a status, so it is always the leader's. Its
   * helpers stay until `awaitCopies` has resolved.
   */
  async follow(
    leaderEnded: Promise<Ending>,
    onProcess: (pid: number) => void,
    awaitCopies: () => Promise<void>,
  ): Promise<Ending> {
    let watch = new Watch(this.family, [this.leader]);
    const ending = await leaderEnded;
    this.heirs = [];
    while (ending.status === 0 && !this.isStopping) {
      watch.stop();
      this.heirs = await this.findHeirs(watch);
      if (this.heirs.length === 0 || this.isStopping) break;
      this.context.log.info(`service '${this.service.name}' goes on as ${describe(this.heirs)}.`);
      watch = new Watch(this.family, pidsOf(this.heirs), this.family.programs());
      await this.awaitEnd(this.heirs, watch, onProcess);
    }
    watch.stop();
    if (ending.status === 0 || this.isStopping) await awaitCopies();
    await this.endLeftovers();
    return ending;
  }

  expectEnd(): void {
    this.isStopping = true;
  }

  askToEnd(ended: AbortSignal): void {
    if (!this.heirs) void askToEnd(this.leader, ended);
    for (const { pid } of this.heirs?.filter(isRunning) ?? []) this.ask(pid);
  }

  kill(): void {
    for (const { pid } of this.remaining()) sendSignal(pid, "SIGKILL");
  }

  remaining(): { pid: number; parent: number }[] {
    return [...this.family.members(), ...(this.heirs ?? []).filter((heir) => heir.isActivated && isRunning(heir))];
  }

  private ask(pid: number): void {
    if (!this.asked.has(pid)) sendSignal(pid, "SIGTERM");
    this.asked.add(pid);
  }

  private async findHeirs(watch: Watch): Promise<Program[]> {
    const endedAt = this.now();
    const [former, formerlyGraphical] = [pidsOf(this.heirs ?? []), watch.graphicalRoots()];
    for (; !this.isStopping; await delay(FOLLOW_POLL_MS)) {
      const left = this.family.programs();
      const evidence = watch.evidence(basename(this.service.run as string), left, endedAt);
      const candidates = candidatesAmong(left).filter(({ pid }) => !this.passedOver.has(pid));
      // One that was slower than its splash screen.
      const hasCaughtUp = ({ pid, isGraphical }: Program): boolean =>
        isGraphical && former.includes(pid) && !formerlyGraphical.includes(pid);
      const heirs = candidates.filter((each) => hasCaughtUp(each) || judge(each, evidence) === "heir");
      const doubtful = heirs.length > 0 ? [] : candidates.filter((each) => judge(each, evidence) === "doubtful");
      if (doubtful.length > 0 && this.context.environment.DISPLAY && this.now() - endedAt < DOUBT_MS) continue;
      if (doubtful.length > 0 && !this.service.keepsHelpers) {
        this.context.log.warn({
          what: `The application has ended, and has left ${describe(doubtful)} running.`,
          consequence: "That is taken for a helper, and is stopped.",
          fix: `If it is the application itself, it has to stay in the foreground: have ${this.service.run} start it with "exec", and without "&".`,
        });
      }
      for (const each of candidates) if (!heirs.includes(each)) this.passedOver.add(each.pid);
      return heirs;
    }
    return [];
  }

  private async awaitEnd(heirs: Program[], watch: Watch, onProcess: (pid: number) => void): Promise<void> {
    for (let shown: number | undefined; ; await delay(FOLLOW_POLL_MS)) {
      const leading = principalsAmong(heirs, watch.graphicalRoots()).find(
        // A script's child may not yet have become the helper when it was chosen.
        (heir) => isRunning(heir) && !isHelper(readEntry(heir.pid)?.name ?? ""),
      );
      if (!leading) return;
      if (leading.pid !== shown) onProcess(leading.pid);
      shown = leading.pid;
    }
  }

  /** So that the next launch finds no copy of anything. */
  private async endLeftovers(): Promise<void> {
    if (!this.isStopping) {
      // What a terminal does when its program ends. If the container stops now, that sees to the rest.
      for (const { pid, group } of this.family.members()) if (group === this.leader) sendSignal(pid, "SIGHUP");
      if (this.service.shutdownOnTerminate || this.service.keepsHelpers) return;
    }
    const deadline = performance.now() + this.context.settings.SERVICES_GRACETIME;
    for (let left = this.remaining(); left.length > 0; left = this.remaining()) {
      // On a stop, the service keeps the time.
      if (!this.isStopping && performance.now() > deadline) return this.kill();
      // A program's children may be helping it to save. Their turn comes when it has gone.
      for (const { pid, parent } of left) if (!pidsOf(left).includes(parent)) this.ask(pid);
      await delay(EXIT_POLL_MS);
    }
  }
}
