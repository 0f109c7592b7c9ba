import { serverFeature } from "@baseimage-gui/web";
import { feature } from "../settings.ts";

export const printing = serverFeature({ ...feature, load: () => import("./main.ts"), isNeededAtStart: true });
