import { bootFeature } from "@baseimage-gui/desktop";
import { feature } from "./settings.ts";

export const pictures = bootFeature(feature);
