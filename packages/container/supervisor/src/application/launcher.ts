import { setTimeout as delay } from "node:timers/promises";
import { quote } from "@baseimage-gui/errors";
import { type LaunchReply, MOST_LAUNCHED, START_WAIT_SECONDS } from "@baseimage-gui/protocol/launch";
import type { ServiceDefinition } from "../services/definition.ts";
import { Service } from "../services/service.ts";
import type { Supervisor } from "../services/supervisor.ts";

const RUN_IN_FOLDER = "/opt/base/libexec/run-in-folder";
const POLL_MS = 50;
/** An application that has had no window for so long is taken to be up all the same. */
const WINDOWLESS_MS = 10_000;
/** A program has started well if it has a window after the first time, or still runs after the second. */
const [SOONEST_VERDICT_MS, LATEST_VERDICT_MS] = [500, 3000];

/** It runs once, and the hooks in the application's folder are not for it. */
const ONCE = {
  ...{ respawn: false, shutdownOnTerminate: false, sync: false, interval: 0, ignoreFailure: true, minRunningTime: 0 },
  ...{ folder: "/nonexistent", usersParams: [], keepsHelpers: true, verify: undefined, onProcess: undefined },
} satisfies Partial<ServiceDefinition>;

/** Starts programs beside the application, with its user and its environment. Each is a service while it runs. */
export class Launcher {
  private readonly supervisor: Supervisor;
  private launches = 0;
  private running = 0;

  constructor(supervisor: Supervisor) {
    this.supervisor = supervisor;
  }

  /** A program that hands files to its first copy finds that only once it is up, and would otherwise take its place. */
  async open(app: Service, files: string[]): Promise<LaunchReply> {
    const isUp = (): boolean =>
      app.state === "running" && app.pid !== undefined && (app.hasShownWindow || app.age > WINDOWLESS_MS);
    let refusal = await this.waitUntil(() => true);
    if (!refusal) app.dispatch("start");
    refusal ??= await this.waitUntil(() => isUp() || app.isFailing || app.state === "stopped");
    if (refusal || !isUp()) return refusal ?? { refusal: "notReady" };
    const params = [...app.definition.params, ...files];
    return this.launch("open", { ...app.definition, params }, files, app.copies);
  }

  /** The first word is the working folder. */
  async run({ definition }: Service, words: string[]): Promise<LaunchReply> {
    const program = { ...definition, run: RUN_IN_FOLDER, params: words, workdir: "/" };
    // Its arguments may hold a password.
    return (await this.waitUntil(() => true)) ?? this.launch("command", program, words.slice(1, 2));
  }

  /** Until the container runs, and the condition holds. Resolves with the refusal if that does not come. */
  private async waitUntil(condition: () => boolean): Promise<LaunchReply | undefined> {
    const deadline = performance.now() + START_WAIT_SECONDS * 1000;
    for (; performance.now() < deadline; await delay(POLL_MS)) {
      if (this.supervisor.phase === "stopping") return { refusal: "stopping" };
      if (this.supervisor.phase === "running" && condition()) return undefined;
    }
    return { refusal: "notReady" };
  }

  private async launch(
    kind: string,
    base: ServiceDefinition,
    shown: string[],
    copies?: Set<Service>,
  ): Promise<LaunchReply> {
    if (this.running >= MOST_LAUNCHED) return { refusal: "tooMany" };
    const { startOrder, context } = this.supervisor;
    const mark = ++this.launches;
    const service = new Service({ ...base, ...ONCE, name: `${kind}-${mark}`, mark }, this.supervisor);
    this.running++;
    startOrder.push(service);
    copies?.add(service);
    void service.whenStopped().then(() => {
      this.running--;
      startOrder.splice(startOrder.indexOf(service), 1);
      copies?.delete(service);
    });
    context.log.info(`request to ${copies ? "open" : "run"} ${shown.map((word) => quote(word)).join(", ")} received.`);
    service.dispatch("start");

    const hasStarted = (): boolean => service.age > (service.hasShownWindow ? SOONEST_VERDICT_MS : LATEST_VERDICT_MS);
    while (service.exitStatus === undefined && !hasStarted()) await delay(POLL_MS);
    if (service.isHeld) return { refusal: "stopping" };
    return service.exitStatus ? { refusal: "failed", status: service.exitStatus, output: service.lastLines } : {};
  }
}
