import { ExplainedError } from "@baseimage-gui/errors";
import type { DesktopFailure } from "@baseimage-gui/protocol";

/** Why the desktop could not do what a viewer or a program has asked. It is meant for them. */
export class DesktopError extends ExplainedError {
  readonly failure: DesktopFailure;

  constructor(failure: DesktopFailure, what: string, fix: string, consequence = "Nothing was done.") {
    super({ what, consequence, fix });
    this.failure = failure;
  }
}

export const forbidden = (what: string): DesktopError =>
  new DesktopError("forbidden", what, "Ask whoever runs the container.");
