import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import { featuresVariables } from "./features/index.ts";
import { pageVariables } from "./page/index.ts";
import { desktopVariables } from "./variables.ts";

export const variables: Record<string, BuiltInVariable> = {
  ...desktopVariables,
  ...pageVariables,
  ...featuresVariables,
};
