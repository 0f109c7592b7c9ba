import { bootFeature } from "@baseimage-gui/desktop";
import { feature } from "./settings.ts";

export const fileManager = bootFeature({
  ...feature,
  opens: "WEB_FILE_MANAGER",
  wasWebService: true,
  isFlagInFile: true,
});
