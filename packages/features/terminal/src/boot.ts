import { statSync } from "node:fs";
import { NOT_STARTED as consequence, ExplainedError, quote } from "@baseimage-gui/errors";
import { isExecutable } from "@baseimage-gui/programs";
import type { DesktopContext } from "../context.ts";

export function checkNotifications({ settings }: DesktopContext): void {
  if (!settings.WEB_NOTIFICATION || settings.SECURE_CONNECTION || settings.WEB_TRUSTED_PROXIES.length > 0) return;
  throw new ExplainedError({
    what: "web notification support requires secure web access to be enabled.",
    consequence,
    fix: "Set SECURE_CONNECTION=1, or name the proxy that provides HTTPS in WEB_TRUSTED_PROXIES.",
  });
}

export function checkTerminalShell({ settings, environment }: DesktopContext): void {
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
