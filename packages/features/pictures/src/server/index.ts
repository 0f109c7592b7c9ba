import { serverFeature } from "@baseimage-gui/web";
import { feature } from "../settings.ts";

export const pictures = serverFeature({ ...feature, load: () => import("./main.ts") });
