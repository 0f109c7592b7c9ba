import { SHORT_RUN_MS } from "./lifecycle.ts";

/** A short run with a window was probably ended by its user. After so many in a row, that is no longer believed. */
export const QUITS_TOLERATED = 20;

/** Counts the runs in a row that have ended too soon. */
export class CrashLoop {
  shortRuns = 0;
  private quits = 0;

  /** `wasStopped` is for a run that has ended on request. */
  record(run: { ms: number; wasStopped: boolean; hadWindow: boolean }): void {
    if (run.ms >= SHORT_RUN_MS || run.wasStopped) [this.shortRuns, this.quits] = [0, 0];
    else if (run.hadWindow && ++this.quits <= QUITS_TOLERATED) this.shortRuns = 0;
    else this.shortRuns++;
  }
}
