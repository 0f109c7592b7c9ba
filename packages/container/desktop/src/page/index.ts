import type { DesktopFlavour } from "../context.ts";
import { checkPageFiles } from "./novnc-files.ts";
import { xrdb } from "./scale.ts";
import { writeWebData } from "./web-data.ts";

export { scaleVariables as pageVariables } from "./scale.ts";

export const pageFlavour: DesktopFlavour = {
  bootSteps: { "10-web-data.sh": writeWebData },
  lastSteps: [checkPageFiles],
  services: { xrdb },
};
