import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "./context.ts";

const VARIABLES = ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"];

/**
 * Every desktop has these, so many programs make only their own folder inside, and lose their settings if that fails.
 * It comes after the packager's scripts, which may take a missing folder for a first start.
 */
export function makeXdgFolders(context: DesktopContext): void {
  const paths = VARIABLES.map((name) => resolve("/", context.environment[name] ?? ""));
  for (const path of paths.filter((each) => each.startsWith("/config/"))) {
    tryTo(context, () => context.user.act(() => mkdirSync(path, { recursive: true })));
  }
}
