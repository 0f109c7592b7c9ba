import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { VOLUME_LOCK_FILE } from "@baseimage-gui/protocol";
import type { DesktopFlavour } from "../context.ts";
import { removeLeftoverDrafts } from "./leftovers.ts";
import { removeStaleLocks } from "./stale-locks.ts";
import { lockVolume, type Tenure } from "./volume-lock.ts";

let tenure: Tenure | undefined;
let isNew = false;

function isAsInImage(): boolean {
  try {
    return readdirSync("/config").every((name) => ["log", "var", basename(VOLUME_LOCK_FILE)].includes(name));
  } catch {
    // A share may keep root out.
    return false;
  }
}

/** Makes /config this desktop's alone, and only then clears it of what an earlier run has left. */
export const volumeFlavour: DesktopFlavour = {
  firstSteps: [
    async (context) => {
      tenure = await lockVolume(context);
      isNew = tenure?.formerHosts.length === 0 && isAsInImage();
    },
  ],
  lastSteps: [
    (context) => {
      if (!tenure || isNew) return;
      removeLeftoverDrafts(context);
      removeStaleLocks(context, tenure);
    },
  ],
};
