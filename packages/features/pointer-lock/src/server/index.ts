import { serverFeature } from "@baseimage-gui/web";
import { feature } from "../settings.ts";

export const pointerLock = serverFeature({ ...feature, load: () => import("./main.ts") });
