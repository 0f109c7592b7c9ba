import { accessSync, constants } from "node:fs";
import { ExplainedError } from "@baseimage-gui/errors";
import { canSwitchUser } from "./capabilities.ts";

/** Throws unless this container may change its own system files. */
export function requireWritableSystem(feature: string, consequence: string, alternative: string): void {
  const refuse = (obstacle: string, remedy: string): ExplainedError =>
    new ExplainedError({ what: `${feature} ${obstacle}.`, consequence, fix: `${alternative}, or ${remedy}.` });
  if (process.getuid?.() !== 0) {
    throw refuse(
      `needs root, and the container runs as user ${process.getuid?.()}`,
      "start the container without --user",
    );
  }
  if (!canSwitchUser())
    throw refuse("needs root's capabilities, which were dropped", "start the container without --cap-drop");
  try {
    accessSync("/usr", constants.W_OK);
  } catch {
    throw refuse(
      "needs to write to the root file system, which is read-only",
      "start the container without --read-only",
    );
  }
}
