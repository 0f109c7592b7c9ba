// What a container's log says about a desktop that is not going to work.
import { ExplainedError } from "@baseimage-gui/errors";
import { VOLUME_FREED, VOLUME_IN_USE } from "@baseimage-gui/protocol/control";
import { NotSeen } from "./trial.ts";

/** An MCP client starts a server anew while the last one's container is still stopping. */
const OTHERS_STOP_MS = 8000;
const MOST_CRASHES = 3;
/** A run of this length was more than a start. */
const WORKED_MS = 30_000;

export class LogWatch {
  /** Rejects when there is no point in waiting any longer. */
  readonly gaveUp: Promise<never>;
  private giveUp: (error: Error) => void = () => {};
  private timer: NodeJS.Timeout | undefined;
  private launchedAt = 0;
  private crashes = 0;
  private hasWorked = false;

  constructor() {
    this.gaveUp = new Promise((_, reject) => {
      this.giveUp = reject;
    });
    this.gaveUp.catch(() => {});
  }

  add(line: string): void {
    if (line.startsWith("[init ")) this.watchVolume(line);
    if (line.startsWith("[supervisor ")) this.watchApplication(line);
  }

  /** It may wait for its /config for as long as the other desktop would need to stop. */
  private watchVolume(line: string): void {
    if (line.endsWith(VOLUME_FREED)) clearTimeout(this.timer);
    if (!line.includes(VOLUME_IN_USE)) return;
    const container = /'([\da-f]{12})'/.exec(line)?.[1];
    const stop = container ? `end it with "baseimage-gui stop ${container}"` : "stop it";
    const error = new ExplainedError({
      what: `Another desktop is running with these files${container ? `, in the container ${container}` : ""}.`,
      consequence: "This one has not started, because two would undo each other's changes.",
      fix: `Use the other, or ${stop}. For a second one, add --data NAME, or --fresh to keep nothing.`,
    });
    this.timer = setTimeout(this.giveUp, OTHERS_STOP_MS, error).unref();
  }

  /** With KEEP_APP_RUNNING the container outlives every crash. An application that has once worked is left to that. */
  private watchApplication(line: string): void {
    if (line.includes("starting service 'app'")) this.launchedAt = performance.now();
    if (!line.includes("service 'app' exited")) return;
    this.hasWorked ||=
      /\((with status 0|got signal SIGTERM)\)/.test(line) || performance.now() - this.launchedAt > WORKED_MS;
    if (!this.hasWorked && ++this.crashes >= MOST_CRASHES) {
      this.giveUp(new NotSeen("the application crashes at every start"));
    }
  }
}
