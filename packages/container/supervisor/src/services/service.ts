import { EventEmitter, once } from "node:events";
import { ExplainedError } from "@baseimage-gui/errors";
import type { Context } from "../flavour.ts";
import { Follower } from "../following/follower.ts";
import { Log } from "../log.ts";
import { askToEnd, listOffspringEntries, sendSignal } from "../processes.ts";
import { findCause, LINES_KEPT } from "./cannot-execute.ts";
import { CrashLoop } from "./crash-loop.ts";
import type { ServiceDefinition } from "./definition.ts";
import { runClosingHook } from "./hooks.ts";
import type { LaunchSetting } from "./launch-command.ts";
import { type Action, type Event, respawnGap, SHORT_RUNS_TOLERATED, type State, step } from "./lifecycle.ts";
import { setLongTimeout } from "./long-timer.ts";
import { explainKill } from "./out-of-memory.ts";
import { awaitReadiness, isReadyAtOnce, probeUntilReady } from "./readiness.ts";
import { type Ending, type ServiceProcess, startProcess } from "./service-process.ts";
import { describeEnding, describeStartFailure } from "./start-failure.ts";
import { type StopSchedule, timeUntil } from "./stop-schedule.ts";

export interface ServiceHost {
  context: Context;
  launchSetting: LaunchSetting;
  isShuttingDown(): boolean;
  /** Set once the container is stopping. */
  stopSchedule: StopSchedule | undefined;
  shutDown(code: number): void;
  /** Resolves once the built-in services that this one needs are not in the middle of coming back. */
  dependenciesUsable(service: Service): Promise<void>;
}

/** Carries out the lifecycle's actions for one service, and feeds it the events of the real world. */
export class Service extends EventEmitter<{ change: []; started: []; announced: [] }> {
  state: State = "waiting";
  pid: number | undefined;
  launches = 0;
  changedAt = new Date();
  /** Whether its present process has printed the ready line. */
  hasAnnounced = false;
  /** Stopped on request, not by its own doing. */
  isHeld = false;
  /** Stopped for want of use. Any order ends that. */
  isAsleep = false;
  lastEnding: Ending | undefined;
  /** Resolves when its `kill` program has run and SIGTERM is out. */
  signalled: Promise<void> = Promise.resolve();
  /** That of the process that was launched, which others may outlast. */
  exitStatus: number | undefined;
  lastLines: string[] = [];
  /** Further launches of its program. They are stopped with it, and it goes on while one of them does. */
  readonly copies = new Set<Service>();
  readonly definition: ServiceDefinition;
  private readonly host: ServiceHost;
  private readonly log: Log;
  private follower: Follower | undefined;
  private launchedAt = 0;
  private readonly crashLoop = new CrashLoop();
  private alive = new AbortController();
  private cancelTimer = (): void => {};

  constructor(definition: ServiceDefinition, host: ServiceHost) {
    super();
    this.setMaxListeners(0);
    this.definition = definition;
    this.host = host;
    this.log = host.context.log;
  }

  get name(): string {
    return this.definition.name;
  }

  /** Milliseconds since its last launch. */
  get age(): number {
    return performance.now() - this.launchedAt;
  }

  get hasShownWindow(): boolean {
    return (this.definition.lastWindowAt?.() ?? 0) > this.launchedAt;
  }

  get isFailing(): boolean {
    return this.state === "resting" && this.definition.respawn && this.crashLoop.shortRuns > SHORT_RUNS_TOLERATED;
  }

  async whenStopped(): Promise<void> {
    while (this.state !== "stopped") await once(this, "change");
  }

  /** One that someone has stopped is neither put to sleep nor woken. */
  setAsleep(isAsleep: boolean, reason = ""): void {
    if (isAsleep === this.isAsleep || (isAsleep && this.isHeld) || this.host.isShuttingDown()) return;
    this.log.info(
      isAsleep ? `service '${this.name}' ${reason}, and goes to sleep.` : `waking service '${this.name}'...`,
    );
    this.dispatch(isAsleep ? "stop" : "start", isAsleep);
  }

  dispatch(event: Event, isSleep = false): void {
    const [next, ...actions] = step(this.state, event, this.definition);
    if (next !== this.state) this.changedAt = new Date();
    this.state = next;
    if (event === "stop" || event === "start" || event === "restart")
      [this.isHeld, this.isAsleep] = [event === "stop", isSleep];
    if (event === "stop" || event === "restart") for (const copy of this.copies) copy.dispatch("stop");
    for (const action of actions) this.actions[action]();
    this.emit("change");
  }

  private readonly actions: Record<Action, () => void> = {
    launch: () => this.launch(),
    watchReadiness: () => this.watchReadiness(),
    terminate: () => {
      this.signalled = this.terminate();
    },
    reportStarted: () => this.emit("started"),
    reportStartFailure: () => {
      if (this.host.isShuttingDown()) return;
      const reason = describeStartFailure(this.definition, this.lastEnding);
      this.log.info(`ERROR: service '${this.name}' failed to be started: ${reason}`);
      if (this.definition.ignoreFailure) this.emit("started");
      else this.host.shutDown(1);
    },
    reportRestart: () => {
      if (this.launches > 0) this.log.note(`restarting service '${this.name}'.`, this.definition.interval > 0);
    },
    reportOverrun: () =>
      this.log.info(
        `ERROR: service '${this.name}' is still running at its next interval. This turn is skipped. Make it quicker, or lengthen ${this.definition.folder}/interval.`,
      ),
    scheduleRespawn: () => this.scheduleRespawn(),
    scheduleInterval: () => this.schedule(this.definition.interval * 1000),
    cancelTimer: () => this.cancelTimer(),
    shutDown: () => {
      if (!this.host.isShuttingDown()) this.log.info(`service '${this.name}' exited, shutting down...`);
      this.host.shutDown(this.lastEnding?.status ?? 0);
    },
  };

  /** Its process, and all that belong to that. */
  processes(): number[] {
    if (this.pid === undefined) return [];
    const members = this.follower?.remaining() ?? listOffspringEntries().filter(({ session }) => session === this.pid);
    return [this.pid, ...members.map(({ pid }) => pid)];
  }

  /** By itself, a service has all of the grace time. In the container's stop it shares that with the others. */
  private timeLeft(moment: "allDue" | "deadline"): number {
    const { stopSchedule, context } = this.host;
    return stopSchedule ? timeUntil(stopSchedule[moment]) : context.settings.SERVICES_GRACETIME;
  }

  private isRoutineEnding({ status, signal }: Ending): boolean {
    const { interval, sync, isRoutine = false } = this.definition;
    if (isRoutine && this.host.isShuttingDown()) return status === 0 || signal === "SIGTERM";
    return status === 0 && (interval > 0 || (isRoutine && sync));
  }

  private launch(): void {
    const { interval, isRoutine = false } = this.definition;
    if (this.launches++ === 0) this.log.note(`starting service '${this.name}'...`, isRoutine || interval > 0);
    this.launchedAt = performance.now();
    this.alive = new AbortController();
    this.lastEnding = undefined;
    this.exitStatus = undefined;
    this.lastLines = [];
    const { pid, ended } = this.spawn();
    this.pid = pid;
    this.definition.onProcess?.(pid);
    void ended.then((ending) => this.onEnded(ending));
    const { probe } = this.definition;
    const { signal } = this.alive;
    if (probe) void probeUntilReady(probe, signal).then(() => signal.aborted || this.inspect());
  }

  private spawn(): ServiceProcess {
    const output = new Log(this.name);
    try {
      this.definition.verify?.(this.definition);
    } catch (error) {
      queueMicrotask(() => this.host.shutDown(output.failure(error)));
      return {
        pid: undefined,
        ended: Promise.resolve({ status: error instanceof ExplainedError ? error.exitCode : 1 }),
      };
    }
    try {
      this.definition.prepare?.();
      return startProcess(
        this.definition,
        this.host.launchSetting,
        (lines) => this.onOutput(lines, output),
        (pid, ended) => this.follow(pid, ended),
      );
    } catch (refusal) {
      return {
        pid: undefined,
        ended: Promise.resolve({ status: refusal instanceof ExplainedError ? refusal.exitCode : 126, refusal }),
      };
    }
  }

  private follow(leader: number, ended: Promise<Ending>): Promise<Ending> {
    this.follower = new Follower(leader, this.definition, this.host.context);
    const goOnAs = (pid: number): void => {
      this.pid = pid;
      this.definition.onProcess?.(pid);
      this.emit("change");
    };
    void ended.then(({ status }) => {
      this.exitStatus = status;
    });
    return this.follower.follow(ended, goOnAs, async () => {
      for (const copy of this.copies) {
        if (this.state === "running" && copy.pid !== undefined) {
          this.log.info(`service '${this.name}' goes on as '${copy.name}' (${copy.pid}).`);
          goOnAs(copy.pid);
        }
        await copy.whenStopped();
      }
    });
  }

  private onOutput(all: string[], output: Log): void {
    const { readyLine, logsReadyLine, noise, routineLines, isRoutine, intercept } = this.definition;
    const lines = intercept ? all.filter((line) => !intercept(line)) : all;
    this.lastLines = [...this.lastLines, ...lines.slice(-LINES_KEPT)].slice(-LINES_KEPT);
    const announcement = this.hasAnnounced || !readyLine ? undefined : lines.find((line) => readyLine.test(line));
    const isNoise = (line: string): boolean | undefined => noise?.test(line) || (isRoutine && routineLines?.test(line));
    const isShown = (line: string): boolean => (line === announcement ? logsReadyLine === true : !isNoise(line));
    output.lines(Log.debugging ? lines : lines.filter(isShown));
    if (announcement !== undefined && !this.alive.signal.aborted) this.inspect();
  }

  private inspect(): void {
    const { signal } = this.alive;
    if (!this.definition.inspect) this.announce();
    else {
      this.definition.inspect(signal).then(
        () => signal.aborted || this.announce(),
        (error) => signal.aborted || this.host.isShuttingDown() || this.host.shutDown(this.log.failure(error)),
      );
    }
  }

  private announce(): void {
    if (this.hasAnnounced) return;
    this.hasAnnounced = true;
    this.definition.onReady?.();
    this.emit("announced");
    this.emit("change");
  }

  private async onEnded(ending: Ending): Promise<void> {
    this.alive.abort();
    this.pid = undefined;
    this.definition.onProcess?.(undefined);
    this.hasAnnounced = false;
    this.lastEnding = ending;
    this.exitStatus = ending.status;
    this.crashLoop.record({ ms: this.age, wasStopped: this.state !== "running", hadWindow: this.hasShownWindow });
    if (ending.refusal && this.state !== "starting") new Log(this.name).failure(ending.refusal);
    const cause = findCause(this.definition, ending, this.lastLines, this.host.launchSetting);
    if (cause) new Log(this.name).failure(cause);
    this.log.note(`service '${this.name}' exited (${describeEnding(ending)}).`, this.isRoutineEnding(ending));
    const shortage = explainKill(this.name, ending);
    if (shortage) this.log.warn(shortage);
    const args = this.definition.finish?.args(ending.status, ending.signal) ?? [String(ending.status)];
    await runClosingHook(this.definition, "finish", args, this.host.context, this.timeLeft("deadline"));
    this.dispatch(ending.status === 0 ? "succeeded" : "failed");
  }

  private watchReadiness(): void {
    if (this.definition.sync) return;
    // A launch that was refused is a start failure, but a console command's status is the container's in any case.
    if (this.pid === undefined && !this.definition.onConsole) return;
    if (this.pid === undefined || isReadyAtOnce(this.definition)) {
      queueMicrotask(() => this.dispatch("ready"));
      return;
    }
    const { signal } = this.alive;
    const announced = new Promise<void>((resolve) => this.once("announced", resolve));
    awaitReadiness(this.definition, { pid: this.pid, announced, signal }, this.host.context).then(
      (isReady) => signal.aborted || this.dispatch(isReady ? "ready" : "tooSlow"),
      (refusal) => {
        if (signal.aborted) return;
        this.lastEnding = { status: 126, refusal };
        this.dispatch("tooSlow");
      },
    );
  }

  private async terminate(): Promise<void> {
    const { pid, definition, host, follower } = this;
    const { signal } = this.alive;
    if (pid === undefined) return;
    this.log.note(`stopping service '${this.name}'...`, definition.isRoutine === true && host.isShuttingDown());
    follower?.expectEnd();
    await runClosingHook(definition, "kill", [String(pid)], host.context, this.timeLeft("allDue"));
    if (signal.aborted) return;
    if (follower) follower.askToEnd(signal);
    else if (definition.savesOnStop) void askToEnd(pid, signal);
    else sendSignal(pid, "SIGTERM");
    // A shutdown has its own, later, SIGKILL for everything else.
    if (host.isShuttingDown() && !definition.savesOnStop) return;
    const timer = setTimeout(() => {
      this.log.warn({
        what: `Service '${this.name}' did not exit within ${host.context.settings.SERVICES_GRACETIME} ms.`,
        consequence: "It is killed, and what it has not saved is lost.",
        fix: "If it needs longer, raise SERVICES_GRACETIME, and the engine's stop timeout with it.",
      });
      if (follower) follower.kill();
      else sendSignal(definition.onConsole ? pid : -pid, "SIGKILL");
    }, this.timeLeft("deadline"));
    signal.addEventListener("abort", () => clearTimeout(timer));
  }

  private scheduleRespawn(): void {
    const { longestGapMs } = this.definition;
    const { shortRuns } = this.crashLoop;
    if (shortRuns === SHORT_RUNS_TOLERATED + 1 && longestGapMs === undefined) {
      this.log.warn({
        what: `Service '${this.name}' has ended ${shortRuns} times in a row within seconds of its launch.`,
        consequence: "Restarts now come at growing intervals, of up to a minute.",
        fix: `See its output above. "svc restart ${this.name}" tries again at once.`,
      });
    }
    this.schedule(respawnGap(shortRuns, longestGapMs) - this.age);
  }

  private schedule(ms: number): void {
    let isCancelled = false;
    const cancel = setLongTimeout(async () => {
      await this.host.dependenciesUsable(this);
      if (!isCancelled && !this.host.isShuttingDown()) this.dispatch("due");
    }, ms);
    this.cancelTimer = () => {
      isCancelled = true;
      cancel();
    };
  }
}
