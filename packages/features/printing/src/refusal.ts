import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import { type Fault, JOB_BYTES, MIB } from "./protocol.ts";

/** Why a job cannot be printed. */
export class Refusal extends ExplainedError {
  readonly fault: Fault;

  constructor(fault: Fault, what: string, fix: string) {
    super({ what, consequence: "Nothing is printed.", fix });
    this.fault = fault;
  }
}

export const noRoom = (error: unknown): Refusal =>
  new Refusal("other", `The job cannot be kept in /tmp: ${errorMessage(error)}.`, "See that there is room.");

export const tooLarge = (): Refusal =>
  new Refusal("size", `The job is larger than ${JOB_BYTES / MIB} MiB.`, "Print fewer pages at once.");
