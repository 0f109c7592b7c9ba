import { explain } from "@baseimage-gui/errors";
import { applicationEnvironment, type ScriptOptions } from "@baseimage-gui/programs";

/** How the monitor runs a user's file. Its output goes to the monitor's own. */
export function scriptOptions(consequence: string): ScriptOptions {
  return {
    consequence,
    environment: applicationEnvironment(),
    onLines: (lines) => console.log(lines.join("\n")),
    warn: (explanation) => console.log(`WARNING: ${explain(explanation)}`),
  };
}
