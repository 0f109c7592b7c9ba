import type { DesktopFlavour } from "../context.ts";
import { checkPageFiles } from "./novnc-files.ts";
import { xrdb } from "./scale.ts";

export { scaleVariables as pageVariables } from "./scale.ts";

export const pageFlavour: DesktopFlavour = {
  lastSteps: [checkPageFiles],
  services: { xrdb },
};
