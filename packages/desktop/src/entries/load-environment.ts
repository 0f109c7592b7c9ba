import { guiSettings } from "@baseimage-gui/settings";
import { loadEnvironment } from "@baseimage-gui/supervisor";
import { featuresVariables } from "../features/index.ts";
import { pageVariables } from "../page/index.ts";
import { desktopVariables } from "../variables.ts";

void loadEnvironment({
  table: guiSettings,
  variables: { ...desktopVariables, ...pageVariables, ...featuresVariables },
});
