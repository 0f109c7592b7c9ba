import { ExplainedError } from "@baseimage-gui/errors";

export type Failure = "down" | "forbidden" | "silent" | "excessive" | "gone";

/** Why the desktop could not do what a viewer or a program has asked. It is meant for them. */
export class DesktopError extends ExplainedError {
  readonly failure: Failure;

  constructor(failure: Failure, what: string, fix: string) {
    super({ what, consequence: "Nothing was done.", fix });
    this.failure = failure;
  }
}

export const forbidden = (what: string): DesktopError =>
  new DesktopError("forbidden", what, "Ask whoever runs the container.");
