import { combineFlavours } from "@baseimage-gui/supervisor";
import { accessFlavour } from "./access/index.ts";
import { automationFlavour } from "./automation/index.ts";
import type { DesktopFlavour } from "./context.ts";
import { featuresFlavour } from "./features/index.ts";
import { pageFlavour } from "./page/index.ts";
import { sessionFlavour } from "./session.ts";

export const desktopFlavour: DesktopFlavour = combineFlavours(
  sessionFlavour,
  accessFlavour,
  pageFlavour,
  featuresFlavour,
  automationFlavour,
);
