import { execFileSync } from "node:child_process";
import { getPriority } from "node:os";
import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import type { Context } from "../flavour.ts";

const NICE = "/opt/base/libexec/nice";

/** The start of a command that runs the rest of it at this niceness. 0 leaves the container's own. */
export function atNiceness(niceness: number): string[] {
  return niceness === 0 ? [] : [NICE, "-n", String(niceness - getPriority())];
}

/** Capabilities, limits and user namespaces all have a say, so only trying tells. */
export function isNicenessAllowed(niceness: number): boolean {
  if (niceness === 0 || niceness >= getPriority()) return true;
  const reached = execFileSync(NICE, [...atNiceness(niceness).slice(1), NICE], { env: {}, stdio: "pipe" });
  return Number(reached) === niceness;
}

export function refuseNiceness(subject: string, niceness: number, consequence: string, status: number): ExplainedError {
  const what = `${subject} is ${niceness}, and the kernel refuses that niceness.`;
  const fix = "Start the container as root with --cap-add=SYS_NICE, or use a niceness of 0 or more.";
  return new ExplainedError({ what, consequence, fix }, status);
}

export function checkAppNiceness({ settings: { APP_NICENESS }, log }: Context): void {
  // The original image's tests read the verdict from this step's last line.
  if (APP_NICENESS !== 0) log.showProgress();
  if (!isNicenessAllowed(APP_NICENESS)) throw refuseNiceness("APP_NICENESS", APP_NICENESS, NOT_STARTED, 6);
}
