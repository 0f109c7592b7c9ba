import { ExplainedError, explain, quote } from "@baseimage-gui/errors";
import type { Asking, Trial } from "./trial.ts";

const named = (paths: string[]): string =>
  `${quote(paths[0] as string)}${paths.length > 1 ? ` and ${paths.length - 1} more` : ""}`;

/** Throws if the application cannot read a file that it is to open. Gives a warning if it cannot save one. */
export async function checkDocuments(trial: Trial, paths: string[], asking: Asking): Promise<string[]> {
  if (paths.length === 0) return [];
  const { user, unreadable, unwritable } = await trial.probe("access", { ...asking, argument: paths.join("\n") });
  const fix = "Change the file's owner or mode, or give its owner's id with -e USER_ID=…, which is 0 for root.";
  if (unreadable.length > 0) {
    const what = `The application's user (${user}) cannot read ${named(unreadable)}.`;
    throw new ExplainedError({ what, consequence: "Its container has been removed.", fix });
  }
  if (unwritable.length === 0) return [];
  const what = `The application's user (${user}) cannot change ${named(unwritable)}.`;
  return [`WARNING: ${explain({ what, consequence: "Saving there may fail.", fix })}`];
}
