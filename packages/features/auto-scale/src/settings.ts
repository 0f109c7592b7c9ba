import type { Feature } from "@baseimage-gui/settings";

export const feature: Feature = {
  name: "automatic scale",
  settings: {},
  isOn: ({ DISPLAY_SCALE }) => DISPLAY_SCALE === "auto",
};
