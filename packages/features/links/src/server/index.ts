import { fileManager } from "@baseimage-gui/file-manager/server";
import { serverFeature } from "@baseimage-gui/web";
import { feature } from "../settings.ts";

export const links = serverFeature({ ...feature, uses: { fileManager }, load: () => import("./main.ts") });
