import { type PageFeature, webData } from "@baseimage-gui/page";

export const sharing: PageFeature = async () => {
  if (webData().sharing) await (await import("./tool.tsx")).startSharing();
};
