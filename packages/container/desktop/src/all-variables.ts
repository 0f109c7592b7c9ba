import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import { darkVariables } from "./dark-mode.ts";
import { pageVariables } from "./page/index.ts";
import { desktopVariables } from "./variables.ts";

export const variables: Record<string, BuiltInVariable> = {
  ...desktopVariables,
  ...darkVariables,
  ...pageVariables,
};
