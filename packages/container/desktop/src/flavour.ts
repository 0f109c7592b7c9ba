import { type BuiltInVariable, combineFlavours } from "@baseimage-gui/supervisor";
import { accessFlavour } from "./access/index.ts";
import { variables } from "./all-variables.ts";
import { automationFlavour } from "./automation/index.ts";
import type { DesktopFlavour } from "./context.ts";
import { type BootFeature, featuresFlavour } from "./features.ts";
import { pageFlavour } from "./page/index.ts";
import { sessionFlavour } from "./session.ts";
import { volumeFlavour } from "./volume/index.ts";

export const desktopFlavour: DesktopFlavour = combineFlavours(
  sessionFlavour,
  volumeFlavour,
  accessFlavour,
  pageFlavour,
  automationFlavour,
);

export const flavourWith = (features: BootFeature[]): DesktopFlavour =>
  combineFlavours(desktopFlavour, featuresFlavour(features));

export const variablesWith = (features: BootFeature[]): Record<string, BuiltInVariable> =>
  Object.assign({}, variables, ...features.map((feature) => feature.variables));
