import { Encoding } from "@baseimage-gui/rfb/client-messages";
import { canFollow } from "./server-reader.ts";

/** A viewer who asks for more than noVNC's default has chosen sharpness over frames. */
const USUAL_QUALITY = 6;
/** The levels of JPEG quality that a moving picture does without, on a link that cannot keep up. */
export const QUALITY_REDUCTION = 4;
/** While all viewers ask for this, TigerVNC does not compare each frame with the one before. */
const LEAST_COMPRESSION = Encoding.compression + 1;

const isLevelOf = (lowest: number, encoding: number): boolean => encoding >= lowest && encoding <= lowest + 9;

/** From 0 to 9. Undefined if the viewer takes no JPEG. */
export function qualityIn(offered: number[]): number | undefined {
  const encoding = offered.find((each) => isLevelOf(Encoding.quality, each));
  return encoding && encoding - Encoding.quality;
}

export const reducedQuality = (level: number, reduction: number): number =>
  level > USUAL_QUALITY ? level : Math.max(0, level - reduction);

export interface Needs {
  isExact: boolean;
  /** The pixels will be dropped, so they have to be raw: Tight's compression goes on from one update to the next. */
  isMuted: boolean;
  /** Levels of JPEG quality to do without. */
  qualityReduction: number;
}

/** What the server is told, for a page that has offered these. Continuous updates are not among them. */
export function chooseEncodings(offered: number[], { isExact, isMuted, qualityReduction }: Needs): number[] {
  const chosen = offered.flatMap((encoding) => {
    if (isLevelOf(Encoding.quality, encoding))
      return isExact || isMuted ? [] : Encoding.quality + reducedQuality(encoding - Encoding.quality, qualityReduction);
    if (isLevelOf(Encoding.compression, encoding)) return isMuted ? LEAST_COMPRESSION : encoding;
    if (isMuted && (encoding === Encoding.copy || encoding === Encoding.tight)) return [];
    return canFollow(encoding) ? encoding : [];
  });
  return [...chosen, Encoding.fence];
}
