import { bootFeature, type DesktopContext, openboxPaths } from "@baseimage-gui/desktop";
import { writeFileAtomically } from "@baseimage-gui/files";
import { textOf, tryTo } from "@baseimage-gui/supervisor";
import { feature } from "./settings.ts";
import { UNSCALED_FRAMES_FILE, type UnscaledFrames } from "./unscaled-frames.ts";

/** It runs last, so that it keeps what init scripts have changed. */
function keepUnscaledFrames(context: DesktopContext): void {
  if (!feature.isOn(context.settings)) return;
  const paths = openboxPaths(context);
  const keep = (): void => {
    const [configuration, themerc] = [textOf(paths.configurationFile), textOf(`${paths.themeFolder}/themerc`)];
    const frames: UnscaledFrames = { ...paths, configuration, themerc };
    writeFileAtomically(UNSCALED_FRAMES_FILE, JSON.stringify(frames));
  };
  tryTo(context, () => context.user.act(keep));
}

export const autoScale = bootFeature({ ...feature, lastSteps: [keepUnscaledFrames] });
