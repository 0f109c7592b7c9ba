import { densityForRatio, onMessage, type PageFeature, reportLoadFailure } from "@baseimage-gui/page";
import type { Ability, Scales } from "../protocol.ts";

/** Up to DISPLAY_SCALE's limit. A picture that the browser makes smaller is sharper than one that it enlarges. */
const DENSITIES: Record<Scales, (ratio: number) => number> = {
  none: () => 1,
  whole: (ratio) => DENSITIES.any(Math.ceil(ratio - 0.15)),
  any: (ratio) => Math.min(Math.max(ratio, 1), 4),
};

export const autoScale: PageFeature = () => {
  onMessage<Ability>(["scaleAbility"], ({ scales }, _body, client) => {
    // At once, so that the first size that the page asks for is the right one.
    densityForRatio.value = DENSITIES[scales];
    import("./report.ts").then(({ reportTo }) => reportTo(client), reportLoadFailure);
  });
};
