import { decodeText, readRegularFile } from "@baseimage-gui/files";
import { PASS_ARGUMENTS_ON } from "@baseimage-gui/protocol/launch";
import type { Context } from "../flavour.ts";
import { START_SCRIPT } from "./built-in.ts";
import type { ServiceDefinition } from "./definition.ts";
import { usesArguments } from "./script-arguments.ts";

const LONGEST_SCRIPT = 64 * 1024;

function textOf(path: string): string | undefined {
  try {
    return decodeText(readRegularFile(path, LONGEST_SCRIPT));
  } catch {
    // It is a program of another kind, or its launch will say what is wrong with it.
    return undefined;
  }
}

/** The script on the way to the application that is certain to drop its arguments, if there is one. */
export function findScriptIgnoringArguments({ run = START_SCRIPT }: ServiceDefinition): string | undefined {
  const scripts = run !== START_SCRIPT && textOf(run)?.includes(START_SCRIPT) ? [run, START_SCRIPT] : [run];
  return scripts.find((path) => {
    const text = textOf(path);
    return text !== undefined && !usesArguments(text);
  });
}

export function addUsersArguments({ settings, log }: Context, services: Map<string, ServiceDefinition>): void {
  const app = services.get("app");
  if (!app || settings.APP_ARGUMENTS.length === 0) return;
  app.usersParams = settings.APP_ARGUMENTS;
  const script = findScriptIgnoringArguments(app);
  if (!script) return;
  log.warn({
    what: `APP_ARGUMENTS is set, but ${script} ignores its arguments.`,
    consequence: "The application starts without them.",
    fix: PASS_ARGUMENTS_ON,
  });
}
