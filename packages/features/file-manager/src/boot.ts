import { bootFeature } from "@baseimage-gui/desktop";
import { feature } from "./settings.ts";

export const fileManager = bootFeature({
  ...feature,
  wasWebService: true,
  isFlagInFile: true,
});
