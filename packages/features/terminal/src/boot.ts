import { statSync } from "node:fs";
import { bootFeature, type DesktopContext } from "@baseimage-gui/desktop";
import { NOT_STARTED as consequence, ExplainedError, quote } from "@baseimage-gui/errors";
import type { Values as FileManagerValues } from "@baseimage-gui/file-manager/settings";
import { isExecutable } from "@baseimage-gui/programs";
import { feature, type Values } from "./settings.ts";

function checkTerminalShell({ settings, environment }: DesktopContext<Values>): void {
  if (!settings.WEB_TERMINAL) return;
  const shell = settings.WEB_TERMINAL_SHELL_PATH;
  const places = shell.includes("/")
    ? [shell]
    : (environment.PATH ?? "").split(":").map((folder) => `${folder}/${shell}`);
  if (places.some((path) => path.startsWith("/") && isExecutable(path) && statSync(path).isFile())) return;
  throw new ExplainedError({
    what: `Web terminal shell path not found: ${quote(shell).slice(1, -1)}.`,
    consequence,
    fix: "Set WEB_TERMINAL_SHELL_PATH to a shell that the image has, such as /bin/sh, or install that one.",
  });
}

function warnOfDeniedPaths({ settings, log }: DesktopContext<Values & FileManagerValues>): void {
  if (!settings.WEB_TERMINAL || !settings.WEB_FILE_MANAGER || settings.WEB_FILE_MANAGER_DENIED_PATHS.length === 0)
    return;
  log.warn({
    what: "WEB_FILE_MANAGER_DENIED_PATHS does not bind WEB_TERMINAL.",
    consequence: "The terminal reaches all that the application's user can.",
    fix: "Turn the terminal off, or close those paths to that user.",
  });
}

export const terminal = bootFeature<Values & FileManagerValues>({
  ...feature,
  bootSteps: { "20-web-terminal.sh": checkTerminalShell },
  lastSteps: [warnOfDeniedPaths],
  wasWebService: true,
  isFlagInFile: true,
});
