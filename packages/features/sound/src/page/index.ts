import { addSection, type PageFeature, webData } from "@baseimage-gui/page";
import { SoundOff } from "./sound-off.tsx";

export const sound: PageFeature = async () => {
  if (webData().audioSupport) (await import("./controls.tsx")).startSound();
  // A guest cannot change the container's settings.
  else if (!webData().guest) addSection(SoundOff);
};
