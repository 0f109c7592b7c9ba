import { serverFeature } from "@baseimage-gui/web";
import { feature } from "../settings.ts";

/** Qt looks for the manager of XSETTINGS only once, as it starts. */
export const autoScale = serverFeature({ ...feature, isNeededAtStart: true, load: () => import("./main.ts") });
