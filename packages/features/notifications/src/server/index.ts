import { serverFeature } from "@baseimage-gui/web";
import { feature } from "../settings.ts";

export const notifications = serverFeature({ ...feature, load: () => import("./routes.ts"), isNeededAtStart: true });
