import type { ChildProcess } from "node:child_process";
import { spawnSealed } from "@baseimage-gui/programs";
import { HEARTBEAT_MS, type Order, type Report } from "../encoder/messages.ts";

const COMMAND = [
  "/opt/base/libexec/node",
  "--disable-sigusr1",
  "--openssl-config=/dev/null",
  "--max-semi-space-size=2",
  "--v8-pool-size=1",
] as const;
const PROGRAM = "/opt/base/lib/picture-encoder.cjs";
/** Beats are counted, and not the time, which also passes while the whole container is paused. */
const [MOST_MISSED_BEATS, MOST_MISSED_AT_START] = [3, 20];
const REASON_LENGTH = 300;

/** The child that reads the screen and makes the pictures. A crash in its native code costs the web server nothing. */
export class EncoderProcess {
  readonly #child: ChildProcess;
  readonly #watchdog: NodeJS.Timeout;
  #isStopped = false;

  /** Neither listener is called after `stop`. */
  constructor(onReport: (report: Report) => void, onFailure: (reason: string) => void) {
    const fail = (reason: string): void => {
      if (this.#isStopped) return;
      this.stop();
      onFailure(reason);
    };
    let beatsLeft = MOST_MISSED_AT_START;
    this.#watchdog = setInterval(() => --beatsLeft < 0 && fail("it stopped answering"), HEARTBEAT_MS);
    let said = "";
    this.#child = spawnSealed([...COMMAND, PROGRAM], ["ignore", "ignore", "pipe", "ipc"], {
      env: { DISPLAY: process.env.DISPLAY },
      serialization: "advanced",
    });
    this.#child.stderr?.on("data", (text) => {
      said = `${said}${text}`.slice(0, REASON_LENGTH);
    });
    this.#child.on("error", ({ message }) => fail(message));
    this.#child.on("close", (code, signal) => fail(said.trim() || `it ended with ${signal ?? code}`));
    this.#child.on("message", (report: Report) => {
      if (this.#isStopped) return;
      beatsLeft = MOST_MISSED_BEATS;
      onReport(report);
    });
  }

  readonly order = (order: Order): void => {
    // If it has gone, its end says why.
    if (!this.#isStopped) this.#child.send(order, () => {});
  };

  stop(): void {
    this.#isStopped = true;
    clearInterval(this.#watchdog);
    this.#child.kill("SIGKILL");
  }
}
