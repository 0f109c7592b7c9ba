import { fileManager } from "@baseimage-gui/file-manager/server";
import { serverFeature } from "@baseimage-gui/web";

export const drop = serverFeature({
  name: "drop",
  settings: {},
  isOn: fileManager.isOn,
  uses: { fileManager },
  load: () => import("./main.ts"),
});
