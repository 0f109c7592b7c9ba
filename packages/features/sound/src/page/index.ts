import { addSection, type PageFeature, webData } from "@baseimage-gui/page";
import { SoundOff } from "./sound-off.tsx";

export const sound: PageFeature = async () => {
  if (webData().audioSupport) (await import("./controls.tsx")).startSound();
  else addSection(SoundOff);
};
