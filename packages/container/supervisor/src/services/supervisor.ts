import { EventEmitter, once } from "node:events";
import type { Context } from "../flavour.ts";
import { Log } from "../log.ts";
import { isExiting } from "../processes.ts";
import type { ServiceDefinition } from "./definition.ts";
import type { LaunchSetting } from "./launch-command.ts";
import { isRunnable } from "./load-services.ts";
import { Service, type ServiceHost } from "./service.ts";
import { type StopSchedule, scheduleStop } from "./stop-schedule.ts";

/** Starts each service as soon as its dependencies have started, and decides when the container stops. */
export class Supervisor
  extends EventEmitter<{ change: []; booted: []; shutdown: [code: number] }>
  implements ServiceHost
{
  phase: "starting" | "running" | "stopping" = "starting";
  stopSchedule: StopSchedule | undefined;
  readonly services = new Map<string, Service>();
  readonly startOrder: Service[] = [];
  readonly definitions: Map<string, ServiceDefinition>;
  readonly context: Context;
  readonly launchSetting: LaunchSetting;
  private readonly started = new Set<string>();

  constructor(definitions: Map<string, ServiceDefinition>, context: Context, launchSetting: LaunchSetting) {
    super();
    this.setMaxListeners(0);
    this.definitions = definitions;
    this.context = context;
    this.launchSetting = launchSetting;
    // Each launch takes a few milliseconds, so those that most others wait for go first.
    const runnable = [...definitions.values()].filter(isRunnable);
    const waiters = ({ name }: ServiceDefinition): number =>
      runnable.filter((other) => other.dependencies.includes(name)).length;
    for (const definition of runnable.toSorted((a, b) => waiters(b) - waiters(a))) {
      const service = new Service(definition, this);
      this.services.set(service.name, service);
      Log.tagWidth = Math.max(Log.tagWidth, service.name.length);
      service.on("change", () => this.emit("change"));
      service.on("announced", () => this.repeatFollowersOf(service));
      service.once("started", () => {
        this.started.add(service.name);
        this.startWhatCanStart();
      });
    }
  }

  start(): void {
    this.context.log.debug("starting services...");
    this.startWhatCanStart();
  }

  isShuttingDown(): boolean {
    return this.phase === "stopping";
  }

  /** The first cause decides the exit code. */
  shutDown(code: number): void {
    if (this.isShuttingDown()) return;
    this.phase = "stopping";
    this.stopSchedule = scheduleStop(this.context.settings.SERVICES_GRACETIME);
    this.emit("change");
    this.emit("shutdown", code);
  }

  async dependenciesUsable(service: Service): Promise<void> {
    // A server's clients lose their sockets, and may end, before the server's own end is reported.
    const isServing = ({ hasAnnounced, pid }: Service): boolean => hasAnnounced && pid !== undefined && !isExiting(pid);
    const isComingBack = (other: Service): boolean =>
      (other.definition.readyLine !== undefined && other.state !== "stopped" && !isServing(other)) || needsWait(other);
    const needsWait = ({ definition }: Service): boolean =>
      definition.dependencies.some((name) => isComingBack(this.services.get(name) as Service));
    while (needsWait(service)) await once(this, "change");
  }

  private startWhatCanStart(): void {
    for (const service of this.services.values()) {
      const mayStart =
        service.state === "waiting" && service.definition.dependencies.every((name) => this.started.has(name));
      if (this.phase !== "starting" || !mayStart) continue;
      this.startOrder.push(service);
      if (service.definition.startsStopped) this.leaveStopped(service);
      else service.dispatch("start");
    }
    if (this.phase !== "starting" || this.started.size < this.services.size) return;
    this.phase = "running";
    this.context.log.info("all services started.");
    this.emit("change");
    this.emit("booted");
    for (const service of this.services.values()) {
      service.definition.manageSleep?.({
        sleep: (reason) => service.setAsleep(true, reason),
        wake: () => service.setAsleep(false),
      });
    }
  }

  /** What can never start is better known now than when it is needed. */
  private leaveStopped(service: Service): void {
    try {
      service.definition.verify?.(service.definition);
    } catch (error) {
      this.shutDown(new Log(service.name).failure(error));
    }
    service.dispatch("stop", service.definition.manageSleep !== undefined);
    service.emit("started");
  }

  private repeatFollowersOf({ name, launches }: Service): void {
    if (launches === 1 || this.isShuttingDown()) return;
    for (const follower of this.services.values()) {
      if (follower.definition.repeatsAfter === name && !follower.isHeld) follower.dispatch("restart");
    }
  }
}
