import type { Values as FileManagerValues } from "@baseimage-gui/file-manager/settings";
import { serverFeature } from "@baseimage-gui/web";
import { feature, type Values } from "../settings.ts";

export const api = serverFeature<Values & FileManagerValues>({ ...feature, load: () => import("./routes.ts") });
