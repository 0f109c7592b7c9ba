import { Encoding } from "@baseimage-gui/rfb/client-messages";
import { canFollow } from "./server-reader.ts";

/** A viewer who asks for more than noVNC's default has chosen sharpness over frames. */
const USUAL_QUALITY = 6;

const isLevelOf = (lowest: number, encoding: number): boolean => encoding >= lowest && encoding <= lowest + 9;

export interface Needs {
  isExact: boolean;
  /** A copy could have its source in a part where the page shows something other than the server thinks. */
  mayCopy: boolean;
  /** Levels of JPEG quality to do without. */
  qualityReduction: number;
}

/** What the server is told, for a page that has offered these. Continuous updates are not among them. */
export function chooseEncodings(offered: number[], { isExact, mayCopy, qualityReduction }: Needs): number[] {
  const chosen = offered.flatMap((encoding) => {
    if (isLevelOf(Encoding.quality, encoding)) {
      const level = encoding - Encoding.quality;
      return isExact ? [] : encoding - (level > USUAL_QUALITY ? 0 : Math.min(qualityReduction, level));
    }
    if (encoding === Encoding.copy) return mayCopy ? encoding : [];
    return canFollow(encoding) || isLevelOf(Encoding.compression, encoding) ? encoding : [];
  });
  return [...chosen, Encoding.fence];
}
