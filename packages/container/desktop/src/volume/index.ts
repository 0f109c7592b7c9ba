import type { DesktopFlavour } from "../context.ts";
import { removeLeftoverDrafts } from "./leftovers.ts";
import { removeStaleLocks } from "./stale-locks.ts";
import { lockVolume, type Tenure } from "./volume-lock.ts";

let tenure: Tenure | undefined;

/** Makes /config this desktop's alone, and only then clears it of what an earlier run has left. */
export const volumeFlavour: DesktopFlavour = {
  firstSteps: [
    async (context) => {
      tenure = await lockVolume(context);
    },
  ],
  lastSteps: [
    (context) => {
      if (!tenure) return;
      removeLeftoverDrafts(context);
      removeStaleLocks(context, tenure);
    },
  ],
};
