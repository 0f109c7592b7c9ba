import { feature as fileManager } from "@baseimage-gui/file-manager/settings";
import { serverFeature } from "@baseimage-gui/web";

export const drop = serverFeature({
  name: "drop",
  settings: {},
  isOn: fileManager.isOn,
  load: () => import("./routes.ts"),
});
