import { kinds } from "@baseimage-gui/settings";
import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import { findFreeDisplay } from "./display/display-number.ts";
import { graphicsGroups } from "./display/gpu.ts";

/** A variable that has a value only while a boolean setting is on. */
export function when(setting: string, value: string): BuiltInVariable {
  return (environment) => (kinds.boolean.parse(kinds.tidy(environment[setting] ?? "")) ? value : undefined);
}

export const desktopVariables: Record<string, BuiltInVariable> = {
  DISPLAY: findFreeDisplay,
  EGL_LOG_LEVEL: (environment) => (when("CONTAINER_DEBUG", "on")(environment) ? undefined : "fatal"),
  SUP_GROUP_IDS_INTERNAL_GPU: graphicsGroups,
};
