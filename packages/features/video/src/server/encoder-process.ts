import type { ChildProcess } from "node:child_process";
import { spawnSealed } from "@baseimage-gui/programs";
import type { Order, Report } from "../encoder/messages.ts";

const COMMAND = ["/opt/base/libexec/node", "--disable-sigusr1", "--openssl-config=/dev/null"] as const;
const PROGRAM = "/opt/base/lib/video-encoder.cjs";
/** It reports several times a second. The first time is generous, for an emulated or busy processor. */
const [START_LIMIT_MS, SILENCE_LIMIT_MS] = [20_000, 2000];
const REASON_LENGTH = 300;

/** The child that finds and encodes the film. A crash in its native code costs the web server nothing. */
export class EncoderProcess {
  readonly #child: ChildProcess;
  #watchdog: NodeJS.Timeout | undefined;
  #isStopped = false;

  /** Neither listener is called after `stop`. */
  constructor(onReport: (report: Report) => void, onFailure: (reason: string) => void) {
    const fail = (reason: string): void => {
      if (this.#isStopped) return;
      this.stop();
      onFailure(reason);
    };
    const expectWithin = (ms: number): void => {
      clearTimeout(this.#watchdog);
      this.#watchdog = setTimeout(fail, ms, "it stopped answering");
    };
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
      if (report.type === "alive") expectWithin(SILENCE_LIMIT_MS);
      else onReport(report);
    });
    expectWithin(START_LIMIT_MS);
  }

  order(order: Order): void {
    // If it has gone, its end says why.
    this.#child.send(order, () => {});
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#watchdog);
    this.#child.kill("SIGKILL");
  }
}
